"""Another name for ``pgdbook.plots``."""

from pgdbook._aliases import FROM_PGDLIB

FROM_PGDLIB.stand_in("pgdlib.plots")
