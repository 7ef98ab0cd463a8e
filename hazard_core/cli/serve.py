"""`serve`."""

import gc
import importlib
import logging
import os
import sys
from argparse import Namespace

import waitress

from hazard_core.base.errors import InputError
from hazard_core.base.paths import SITE_ROOT

_THREADS = 20  # heavy work may take twelve of them; see pages/frame/heavy_work.py


def serve(options: Namespace) -> None:
    if not 0 <= options.port <= 65_535:
        raise InputError("--port must be from 0 to 65535, not {port}.", port=options.port)
    for name in ("data", "fetch", "mirror", "allow_fetch"):
        if value := getattr(options, name):
            os.environ[f"TOKYO_HAZARD_{name.upper()}"] = value
    sys.path.insert(0, str(SITE_ROOT))
    gc.disable()  # loading makes millions of objects and little garbage
    try:
        app = importlib.import_module("app").app
    finally:
        gc.enable()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = waitress.create_server(
            app.server,
            host=options.host,
            port=options.port,
            threads=_THREADS,
            clear_untrusted_proxy_headers=False,  # the app itself decides whom to believe
        )
    except (OSError, ValueError) as error:
        raise InputError(
            "Cannot listen on {host}:{port}: {reason}. Choose another with --host or --port.",
            host=options.host,
            port=options.port,
            reason=getattr(error, "strerror", None) or str(error),
        ) from None
    port = getattr(server, "effective_port", options.port)
    print(
        f"Tokyo Hazard is at http://{options.host}:{port}{app.config.requests_pathname_prefix}",
        flush=True,
    )
    sockets = getattr(server, "effective_listen", None) or [(server.effective_host, port)]
    app.server.config["LISTENS_ON"] = [host for host, _ in sockets]
    app.server.extensions["live-site"].start()
    server.run()
