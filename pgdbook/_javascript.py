"""Run JavaScript in V8, with no Node.js and no browser: for stills, formulas and problems.

One thread starts V8, makes every call and closes every engine. On a processor with memory
protection keys, V8 crashes the process if a thread enters it that does not descend from the one
that started it. That thread is not the caller's, since mini-racer would tie itself to the caller's
event loop, and wait for ever on that of Playwright.
"""

import functools
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any

from pgdlib._checks.extras import require

_Job = tuple[Callable[[], Any], Future[Any]]


class Engine:
    """Some scripts, loaded in order. It is closed by ``close``, or else when Python exits."""

    def __init__(self, *scripts: str) -> None:
        self._racer = racer = _in_thread(require("py_mini_racer", "site").MiniRacer)
        self.close = weakref.finalize(racer, _in_thread, racer.close)
        for script in scripts:
            _in_thread(racer.eval, f"{script}\n;0")

    def call(self, function: str, *arguments: Any) -> Any:
        """Call a function, given as an expression. Its arguments and its result are JSON."""
        return _in_thread(self._racer.call, f"({function})", *arguments)


def _in_thread(function: Callable[..., Any], *arguments: Any) -> Any:
    outcome: Future[Any] = Future()
    with _STARTING:
        _jobs().put((functools.partial(function, *arguments), outcome))
    return outcome.result()


_STARTING = threading.Lock()


@functools.cache
def _jobs() -> SimpleQueue[_Job]:
    """The thread's queue. It is a daemon, since an executor's ends before engines are closed."""
    jobs: SimpleQueue[_Job] = SimpleQueue()

    def serve() -> None:
        while True:
            job, outcome = jobs.get()
            try:
                outcome.set_result(job())
            except BaseException as error:
                outcome.set_exception(error)

    threading.Thread(target=serve, name="V8", daemon=True).start()
    return jobs
