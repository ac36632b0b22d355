"""Another name for ``pgdbook.jupyter_server``."""

from pgdbook._aliases import FROM_PGDLIB

FROM_PGDLIB.stand_in("pgdlib.jupyter_server")
