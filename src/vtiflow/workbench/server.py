"""The web server: who may ask it, and what they may ask."""

import html
import logging
import secrets
import socket
import threading
import webbrowser
import zlib
from importlib.resources import files
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

import waitress
from flask import Flask, Response, abort, jsonify, request, send_file
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from vtiflow._runtime import InputError
from vtiflow.report import plain_json
from vtiflow.workbench.session import Session
from vtiflow.workbench.tables import ChangedOnDisk

_PAGE = Path(__file__).with_name("page")
_LOOPBACK = "127.0.0.1"
_HOSTS = (_LOOPBACK, "localhost")
"""Any other name means that a page from elsewhere has had its own name pointed here. The port is not checked,
since an ssh tunnel may change it."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "img-src data: blob:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def application(session: Session, token: str) -> Flask:
    """The page and its calls. Only the page's own code, which holds no data, needs no ``token``."""
    app = Flask(__name__, static_folder=_PAGE, static_url_path="/page")
    app.config |= {"TRUSTED_HOSTS": list(_HOSTS), "MAX_CONTENT_LENGTH": 64 * 2**20}

    @app.before_request
    def admit() -> None:
        if request.headers.get("Origin", f"http://{request.host}") != f"http://{request.host}":
            abort(403, "The request came from another page than the workbench's.")
        given = request.headers.get("X-Token") or request.args.get("token", "")
        if request.endpoint not in ("static", "plotly") and not secrets.compare_digest(
            given.encode(), token.encode()
        ):
            abort(403, "Open the whole address that `vtiflow view` printed, with its token.")

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> Response:
        return send_file(_PAGE / "index.html")

    @app.get("/plotly.js")
    def plotly() -> Response:
        return send_file(str(files("plotly") / "package_data" / "plotly.min.js"))

    @app.post("/api/<name>")
    def call(name: str) -> Response:
        if not isinstance(arguments := request.get_json(), dict):
            abort(400, "The arguments must be a JSON object.")
        if name not in session.calls:
            abort(404, "The workbench has no such call.")
        return jsonify(plain_json(session.answer(name, arguments)))

    @app.errorhandler(Exception)
    def explain(error: Exception) -> tuple[Any, int]:
        if isinstance(error, HTTPException):
            return jsonify(error=error.description), error.code or 400
        if isinstance(error, ValidationError):
            problem = error.errors()[0]
            return jsonify(error=f"{'.'.join(map(str, problem['loc']))}: {problem['msg']}."), 400
        if isinstance(error, InputError | OSError):
            return jsonify(error=str(error)), 409 if isinstance(error, ChangedOnDisk) else 400
        app.logger.exception("The workbench could not answer %s", request.path)
        return jsonify(error=f"vtiflow has a fault ({error!r}). The terminal shows where."), 500

    return app


def _listener(folder: Path, port: int | None) -> socket.socket:
    """By default each folder has a port of its own, since a browser keeps unsaved edits by port."""
    try:
        return socket.create_server(
            (_LOOPBACK, 20_000 + zlib.crc32(bytes(folder)) % 10_000 if port is None else port)
        )
    except OSError as error:
        if port is None:
            return socket.create_server((_LOOPBACK, 0))
        raise InputError(
            f"Port {port} cannot be used ({error.strerror}). Choose another with --port."
        ) from None


def serve(folder: Path, port: int | None = None, browser: bool = True, cores: int | None = None) -> None:
    """Serve the workbench on the results in ``folder`` until the process is interrupted."""
    session, token = Session(folder, cores), secrets.token_urlsafe(24)
    listener = _listener(session.folder, port)
    address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/?token={token}"
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a drag queues calls, which is no fault
    server = waitress.create_server(application(session, token), sockets=[listener], threads=6)
    print(f"The workbench is at {address}\nPress Ctrl-C to close it.", flush=True)
    threading.Thread(target=session.warm_up, daemon=True).start()
    # Other users can read a browser's command line, so it is given a private file that leads to the address.
    with NamedTemporaryFile("w", prefix=".workbench-", suffix=".html") as pointer:
        pointer.write(f'<meta http-equiv="refresh" content="0;url={html.escape(address)}">')
        pointer.flush()
        if browser:
            threading.Thread(target=webbrowser.open, args=[Path(pointer.name).as_uri()], daemon=True).start()
        try:
            server.run()
        finally:
            session.close()
