"""What every live figure shares: state as traits, numbers from pgdlib, errors shown as text."""

import os
import uuid
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from pgdbook.widgets import _bundle, _static
from pgdbook.widgets._controls import Control  # This says how to get anywidget, if it is missing.
from pgdbook.widgets._json import plain

# isort: split
import anywidget
import traitlets


class Figure(anywidget.AnyWidget):
    """A live figure. Its controls are attributes, and keywords of its constructor.

    A subclass declares its controls and ``_title``, and defines ``_compute``.
    """

    _title: ClassVar[str]
    _name: ClassVar[str]
    _module: ClassVar[str]
    #: Buttons that each set some controls.
    _presets: Mapping[str, Mapping[str, Any]] = {}
    #: Controls that this instance does not show.
    _hidden: frozenset[str] = frozenset()
    #: True if the numbers need Python, so that a static page can only show the still.
    _needs_kernel = False
    #: The source of the arguments that are not controls, by keyword, for "Copy code".
    _arguments: dict[str, str] = {}  # noqa: RUF012

    _esm = traitlets.Unicode().tag(sync=True)
    _css = traitlets.Unicode().tag(sync=True)
    _spec = traitlets.Dict().tag(sync=True)
    _frame = traitlets.Dict().tag(sync=True)
    _key = traitlets.Unicode().tag(sync=True)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "_title" in vars(cls):
            cls._module = cls.__module__.rpartition(".")[2]
            cls._name = cls._module.replace("_", "-")
        for name, value in vars(cls).items():
            if isinstance(value, Control) and hasattr(Figure, name):
                raise TypeError(f"A control cannot be called {name!r}: every widget has that name.")

    def __init__(self, **state: Any) -> None:
        controls = self._controls()
        for name, value in state.items():
            if name not in controls:
                raise TypeError(
                    f"{type(self).__name__} has no control {name!r}. "
                    f"Its controls are {', '.join(controls)}."
                )
            state[name] = controls[name].validate(self, value)
        super().__init__(
            _esm=_bundle.widget_module(self._module),
            _css=_bundle.stylesheet(),
            _key=uuid.uuid4().hex,
            **state,
        )
        self._initial = self.state
        self._scenery: dict[str, Any] | None = None
        self._data: dict[str, Any] | None = None
        self._exception: Exception | None = None
        self._asked: dict[str, Any] | None = None
        self._refresh()
        self.observe(self._refresh, [name for name, c in controls.items() if c.computed])

    @property
    def state(self) -> dict[str, Any]:
        """The value of each control."""
        return {name: getattr(self, name) for name in self._controls()}

    @property
    def data(self) -> dict[str, Any]:
        """The numbers in the picture. If computing them failed, this raises that exception."""
        if self._exception is not None:
            raise self._exception
        assert self._data is not None
        return self._data

    def reset(self) -> None:
        """Put every control back to where it began."""
        with self.hold_sync(), self.hold_trait_notifications():
            for name, value in self._initial.items():
                setattr(self, name, value)

    def _scene(self) -> dict[str, Any]:
        """What the view and the twin need and no control changes, such as contours."""
        return {}

    def _twin_scene(self) -> dict[str, Any]:
        """More of the scene, which only the twin needs, so that Jupyter need not wait for it."""
        return {}

    def _compute(self) -> dict[str, Any]:
        """The numbers to draw, from the controls' present values."""
        raise NotImplementedError

    def _controls(self) -> dict[str, Control]:
        """The controls in the order of their declaration."""
        found: dict[str, Control] = {}
        for cls in reversed(type(self).__mro__):
            found |= {name: c for name, c in vars(cls).items() if isinstance(c, Control)}
        return found

    def _refresh(self, change: Any = None) -> None:
        """Compute the numbers and send them, or the reason why there are none, to the view."""
        shown = {name: c for name, c in self._controls().items() if name not in self._hidden}
        state = {name: getattr(self, name) for name, c in self._controls().items() if c.computed}
        if state == self._asked:
            return  # Several controls changed at once, and each announced it.
        self._asked, self._data, self._exception, error = state, None, None, None
        had_scene = self._scenery is not None
        try:
            with np.errstate(all="ignore"):  # Divergence is something to draw, not to warn of.
                if not had_scene:
                    self._scenery = self._scene()
                self._data = self._compute()
        except Exception as exception:
            self._exception, error = exception, f"{type(exception).__name__}: {exception}"
        with self.hold_sync():
            if not had_scene:
                self._spec = plain(self._describe(shown))
            asked = {name: value for name, value in state.items() if name in shown}
            self._frame = plain({"state": asked, "data": self._data, "error": error})

    def _describe(self, shown: dict[str, Control]) -> dict[str, Any]:
        """The ``Spec`` of js/run/spec.js."""
        return {
            "name": self._name,
            "className": type(self).__name__,
            "arguments": self._arguments,
            "title": self._title,
            "controls": [control.describe() for control in shown.values()],
            "defaults": {name: self._initial[name] for name in shown},
            "presets": list(self._presets.items()),
            "scene": self._scenery,
        }

    def __repr__(self) -> str:
        return f"<live figure: {self._name}; run this cell to play with it>"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if os.environ.get("PGD_STATIC") == "1":
            return {"text/plain": repr(self), "text/html": _static.html(self)}, {}
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return data | {"text/plain": repr(self)}, metadata

    def _ipython_display_(self, **options: Any) -> None:
        from IPython.display import display

        data, metadata = self._repr_mimebundle_()
        display(data, metadata=metadata, raw=True)
        if "text/html" not in data:
            # A second output: in one with the widget, JupyterLab would show only an error.
            display({"text/html": _static.saved(self, self._key), "text/plain": ""}, raw=True)
