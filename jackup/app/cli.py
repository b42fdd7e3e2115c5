"""`jackup app`."""

import os
import secrets
import socket
import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from jackup.errors import InputError
from jackup.terminal.console import tell

_HOST = "127.0.0.1"


def app_command(
    study: Annotated[
        Path | None,
        typer.Argument(
            metavar="[STUDY]",
            help="A study file, or a folder to keep study.yaml in. By default, this folder.",
            show_default=False,
        ),
    ] = None,
    port: Annotated[
        int,
        typer.Option(
            "--port", metavar="N", min=0, max=65535, help="By default a free one.", show_default=False
        ),
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Describe the farm, decide and ask "what if" in a browser, on this computer alone."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError('the app needs the extra `app`. In a clone of jackup, run: pip install ".[app]"')
    from jackup.app.study.draft import StudyDraft

    draft, token = StudyDraft(study or Path()), secrets.token_urlsafe(32)
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        print(address := f"http://{_HOST}:{port}/?token={token}", flush=True)
        tell("Keep this address to yourself: it opens the study's folder. Ctrl-C stops the app.", "dim")
        if not no_browser:  # the browser starts while the libraries load, and its request waits for them
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        from jackup.app.server import serve

        serve(draft, listener, token)


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"--port {port}: this can't be used ({cause}). Give another, or none.") from None
