"""Run notebooks, several at a time."""

import os
import tempfile
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from booktools import UserError

# One thread a kernel: kernels run side by side, and small products gain nothing from more.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class NotebookError(UserError):
    """A cell raised an exception."""


def run_all(
    notebooks: Mapping[str, NotebookNode], *, static: bool = False
) -> Iterator[tuple[str, float]]:
    """Fill in each notebook's outputs, and yield its name and seconds as it ends.

    With ``static``, figures give the HTML and SVG that the website takes.
    """
    environment = os.environ | ONE_THREAD | {"PGD_STATIC": str(int(static))}

    def run(name: str) -> tuple[str, float]:
        start = time.perf_counter()
        client = NotebookClient(
            notebooks[name], timeout=600, store_widget_state=False, record_timing=False,
            coalesce_streams=True, extra_arguments=["--log-level=ERROR"],
        )  # fmt: skip
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            try:
                client.execute(cwd=folder, env=environment)
            except CellExecutionError as error:
                raise NotebookError(f"A cell of {name} raised an exception.\n{error}") from None
        return name, time.perf_counter() - start

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        # The late chapters are the slow ones, so they start first.
        for job in as_completed([pool.submit(run, name) for name in reversed(list(notebooks))]):
            yield job.result()
    finally:
        pool.shutdown(cancel_futures=True)
