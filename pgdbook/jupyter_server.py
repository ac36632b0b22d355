"""A Jupyter server extension that sends a kernel's replies to the browser at once.

A kernel answers a widget with several small messages. By default the server's socket holds each
one back until the browser has acknowledged the last (Nagle's algorithm), and the browser puts that
off, by 40 ms on Linux. This sets TCP_NODELAY on the kernels' websockets, and does nothing else.

``python run.py lab`` turns it on for the server that it starts. Installing pgdlib does not, since
it would change every kernel of a shared server. The figures work either way.
"""

from typing import Any

_SETTING = "kernel_websocket_connection_class"


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    settings = server.web_app.settings
    if _SETTING not in settings:  # jupyter_server 1 has no such hook.
        return
    configured: Any = settings[_SETTING]  # A hub or a gateway may have chosen its own.

    class PromptConnection(configured):
        def connect(self) -> Any:
            self.websocket_handler.set_nodelay(True)
            return super().connect()

    settings[_SETTING] = PromptConnection
