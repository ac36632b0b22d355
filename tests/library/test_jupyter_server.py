"""Installing pgdlib makes a real Jupyter server send its kernels' replies at once."""

import os
import subprocess
import sys

import pytest

from benchmarks.lab import WITHOUT_EXTENSION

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


@pytest.mark.parametrize(("options", "prompt"), [([], True), ([WITHOUT_EXTENSION], False)])
def test_replies_are_not_held_back_unless_the_extension_is_off(tmp_path, options, prompt):
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    result = subprocess.run(
        [sys.executable, "-c", PROGRAM, *options],
        cwd=tmp_path,
        env=os.environ | {name: str(tmp_path / name) for name in folders},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.stdout.strip() == str(prompt), result.stderr
