"""Write the folder python/ of the site."""

import importlib.util
import io
import json
import zipfile
from pathlib import Path

from booktools.notebooks import pack
from booktools.page_python import carriers

HERE = Path(__file__).parent


def write(folder: Path, pyodide: Path | str, editor: Path | None, dark: dict[str, str]) -> None:
    """Fill the site's ``folder``, from what ``carriers.pyodide`` and ``carriers.editor`` found.

    ``dark`` maps each colour of a plot to its twin in the dark theme.
    """
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "pgdlib.whl").write_bytes(pack.wheel()[1])
    (folder / "worker.js").write_bytes((HERE / "worker" / "worker.js").read_bytes())
    own = {path.name: path.read_bytes() for path in (HERE / "worker").glob("[!_]*.py")}
    (folder / "kernel.zip").write_bytes(_zipped(own | {"dark.json": json.dumps(dark).encode()}))
    for name in carriers.PURE:
        spec = importlib.util.find_spec(name)
        assert spec is not None and spec.origin is not None
        top = Path(spec.origin).parent
        paths = [*top.rglob("*.py"), *top.parent.glob(f"{name}-*.dist-info/METADATA")]
        files = {p.relative_to(top.parent).as_posix(): p.read_bytes() for p in paths}
        (folder / f"{name}.zip").write_bytes(_zipped(files))
    carriers.copy_pyodide(pyodide, folder / "pyodide")
    carriers.copy_editor(editor, folder)


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in sorted(files.items()):
            archive.writestr(name, content)
    return buffer.getvalue()
