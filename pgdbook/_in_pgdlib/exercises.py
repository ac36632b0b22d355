"""Another name for ``pgdbook.exercises``."""

from pgdbook._aliases import FROM_PGDLIB

FROM_PGDLIB.stand_in("pgdlib.exercises")
