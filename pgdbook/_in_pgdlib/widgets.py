"""Another name for ``pgdbook.widgets``."""

from pgdbook._aliases import FROM_PGDLIB

FROM_PGDLIB.stand_in("pgdlib.widgets")
