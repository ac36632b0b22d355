"""All that pgdbook's figures need of anywidget. The real one would bring IPython and a comm."""

from contextlib import AbstractContextManager, nullcontext

import traitlets


class AnyWidget(traitlets.HasTraits):
    """A widget whose traits `outputs.LiveFigures` keeps in step with the page."""

    def hold_sync(self) -> AbstractContextManager[None]:
        return nullcontext()
