"""Let a module that has moved be imported by its released name, as the very same module."""

import importlib
import importlib.util
import sys
from collections.abc import Mapping
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


class Aliases(MetaPathFinder, Loader):
    """Finds the modules of ``moved``, a map from old names to new, and all modules inside them."""

    def __init__(self, moved: Mapping[str, str]) -> None:
        self._moved = moved

    def install(self) -> None:
        # First, or a package's own finder would load a second copy of a module inside it.
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def new_name(self, name: str) -> str:
        """Where the module is now, or "" if it has not moved."""
        matches = [old for old in self._moved if f"{name}.".startswith(f"{old}.")]
        old = max(matches, key=len, default="")
        return old and self._moved[old] + name.removeprefix(old)

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        new = self.new_name(name)
        return ModuleSpec(name, self) if new and importlib.util.find_spec(new) else None

    def exec_module(self, module: ModuleType) -> None:
        self.stand_in(module.__name__)

    def stand_in(self, name: str) -> None:
        """Make the import of ``name``, which is under way, give the module that has moved."""
        self.install()
        sys.modules[name] = importlib.import_module(self.new_name(name))


FROM_PGDLIB = Aliases(
    {
        "pgdlib.exercises": "pgdbook.exercises",
        "pgdlib.jupyter_server": "pgdbook.jupyter_server",
        "pgdlib.plots": "pgdbook.plots",
        "pgdlib.widgets": "pgdbook.widgets",
        "pgdlib.widgets._figures": "pgdbook.widgets.figures",
        "pgdlib.widgets._figures._any_problem": "pgdbook.widgets.own_problem.scaled",
        "pgdlib.widgets._figures._convex_shapes": "pgdbook.widgets.figures._shared.convex_shapes",
        "pgdlib.widgets._figures._corners": "pgdbook.widgets.figures._shared.corners",
        "pgdlib.widgets._figures._gap_figure": "pgdbook.widgets.own_problem.gap",
        "pgdlib.widgets._figures._own_race": "pgdbook.widgets.figures.race.runners",
        "pgdlib.widgets._call": "pgdbook.widgets.own_problem.call",
        "pgdlib.widgets._survey": "pgdbook.widgets.own_problem.survey",
        "pgdlib.widgets._own_problem": "pgdbook.widgets.own_problem",
    }
)
