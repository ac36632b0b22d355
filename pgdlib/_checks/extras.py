"""Imports of optional packages, with an error that says how to install a missing one."""

import importlib
from pathlib import Path
from types import ModuleType


def require(module: str, extra: str) -> ModuleType:
    """Import ``module``, which pgdlib's optional ``extra`` provides."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        if (error.name or package).partition(".")[0] != package:
            raise  # The package is there, and something that it needs is not.
        wheel = {"PIL": "pillow", "py_mini_racer": "mini-racer"}.get(package, package)
        project = Path(__file__).resolve().parents[2]
        source = project if (project / "pyproject.toml").is_file() else "path/to/the/clone"
        raise ModuleNotFoundError(
            f"This part of pgdlib needs {package}, which is not installed. Run "
            f'`pip install {wheel}`, or get the whole extra: `pip install "{source}[{extra}]"`.',
            name=package,
        ) from error
