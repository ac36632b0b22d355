"""The server of `run.py lab` sends its kernels' replies at once, and no other is changed."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from booktools.tasks import PROMPT_REPLIES
from pgdbook import jupyter_server

AS_RELEASED = "--ServerApp.jpserver_extensions=pgdlib.jupyter_server=True"
# Connects to a kernel as a browser would, and prints the option of the server's end of the socket.
PROGRAM = """
import socket, sys
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from tornado.websocket import websocket_connect

server = ServerApp.instance()
server.initialize(["--ip=127.0.0.1", "--ServerApp.port_retries=200", *sys.argv[1:]])

async def look():
    kernel = await server.kernel_manager.start_kernel()
    try:
        address = f"ws://127.0.0.1:{server.port}/api/kernels/{kernel}/channels"
        client = await websocket_connect(f"{address}?token={server.identity_provider.token}")
        await client.read_message()
        [connection] = ZMQChannelsWebsocketConnection._open_sockets
        end = connection.websocket_handler.ws_connection.stream.socket
        print(bool(end.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)))
    finally:
        await server.kernel_manager.shutdown_all(now=True)

server.io_loop.run_sync(look, timeout=120)
"""


@pytest.mark.parametrize(
    ("options", "prompt"), [([], False), ([PROMPT_REPLIES], True), ([AS_RELEASED], True)]
)
@pytest.mark.heavy
def test_the_extension_is_on_only_where_it_is_asked_for(tmp_path, options, prompt):
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    result = subprocess.run(
        [sys.executable, "-c", PROGRAM, *options],
        cwd=tmp_path,
        env=os.environ | {name: str(tmp_path / name) for name in folders},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.stdout.strip() == str(prompt), result.stderr


def test_a_server_without_the_hook_is_left_alone():
    server = SimpleNamespace(web_app=SimpleNamespace(settings={}))
    jupyter_server._load_jupyter_server_extension(server)
    assert server.web_app.settings == {}
