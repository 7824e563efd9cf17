"""Start the workbench on this computer alone, and run it until it is stopped."""

from __future__ import annotations

import contextvars
import gc
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path
from types import FrameType

import uvicorn

from bbnrel.errors import InputError
from bbnrel.files.reading import read_source
from bbnrel.options import Spelling, option
from bbnrel.web.app import Workbench
from bbnrel.web.folder import Shelf
from bbnrel.web.guard import MAX_UPLOAD_BYTES, Guard

HOST = "127.0.0.1"


class _Server(uvicorn.Server):
    workbench: Workbench

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Ctrl-C does not wait for a long solve."""
        self.workbench.jobs.stop("")
        super().handle_exit(sig, frame)


def serve(
    worksheet: str | None,
    folder: Path,
    *,
    port: int = 0,
    opens_browser: bool = True,
    as_flag: Spelling,
    ready: Callable[[str, Path], None],
) -> None:
    """`ready` is given the address and the working folder once requests can be made."""
    source = None
    if worksheet is not None:
        source = read_source(worksheet, limit=MAX_UPLOAD_BYTES)
    with _listener(port) as listener:
        workbench = Workbench(Shelf(folder), as_flag)
        if source:
            workbench.first = workbench.shelf.open(source.name, source.data).path.name
        port, token = listener.getsockname()[1], secrets.token_hex(24)
        config = uvicorn.Config(
            Guard(workbench.application(), token, port),
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        server = _Server(config)
        server.workbench = workbench
        address = f"http://{HOST}:{port}/{token}/"
        ready(address, workbench.shelf.root)
        if opens_browser:
            # A browser in the terminal would keep the server from starting.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        # Or the collector walks all the imported libraries in the middle of some edits.
        gc.freeze()
        # A command remembers each file that it has read. The server must see them change.
        contextvars.Context().run(server.run, [listener])


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        mend = f"Give another {option('port')}, or leave it out to take a free one"
        raise InputError(f"Port {port} cannot be used ({error.strerror})", mend=mend) from None
    # Or an answer's second packet waits 40 ms for the first to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
