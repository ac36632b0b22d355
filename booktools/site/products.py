"""The files that a build makes from the chapters' content, by the names that it gives them.

These are all that it ever deletes from the site. Anything else there is somebody's own, such as
a .git folder, a CNAME or a handout.
"""

import re
from pathlib import Path

from booktools.build import PACK, PDF
from pgdbook.widgets import _bundle

_PLOT = re.compile(r"[0-9a-f]{64}(-dark)?\.\w+")  # MyST-NB names a cell's picture by its hash.


def remove(site: Path, root: Path) -> None:
    """Delete from ``site`` what any edition of the book in ``root`` can have put there."""
    names = ["searchindex.js", PDF, PACK]
    for page in (path.stem for path in root.glob("chapters/*.md")):
        names += [f"chapters/{page}.html", f"notebooks/{page}.ipynb", f"_static/previews/{page}.js"]
    names += [f"slides/{path.stem}.html" for path in root.glob("slides/*.md")]
    names += [f"figures/{module.replace('_', '-')}.html" for module in _bundle.modules()]
    names += [f"_images/{p.name}" for p in site.glob("_images/*") if _PLOT.fullmatch(p.name)]
    # Sphinx copies the chapters' own pictures, and their downloads into folders named by a hash.
    names += [f"_images/{p.name}" for p in root.glob("chapters/**/*") if p.is_file()]
    names += [str(p.relative_to(site)) for p in site.glob(f"_downloads/{'[0-9a-f]' * 32}/*")]
    for name in names:
        (site / name).unlink(missing_ok=True)
