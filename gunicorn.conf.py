"""gunicorn's settings. WEB_CONCURRENCY sets the number of workers."""

import os
from typing import Any

host, port = (
    os.environ.get("TOKYO_HAZARD_HOST", "0.0.0.0"),
    os.environ.get("TOKYO_HAZARD_PORT", "8050"),
)
bind = f"{host}:{port}"
threads = 20  # heavy work may take twelve of them; see pages/frame/heavy_work.py
timeout = 120
# The data are read once, before the workers fork, so a replaced worker is ready at once.
preload_app = True
# A view's settings are all in its URL, and Japanese names take nine characters a letter there.
limit_request_line = 8190
control_socket_disable = True
if os.environ.get("TOKYO_HAZARD_TRUSTED_PROXY", "").strip():
    forwarded_allow_ips = ""  # the app itself decides whom to believe


def post_worker_init(worker: Any) -> None:
    """Each worker follows the data folder from its start, not from its first request."""
    addresses = (each.getsockname() for each in worker.sockets)
    worker.wsgi.config["LISTENS_ON"] = [each[0] if each else "" for each in addresses]
    worker.wsgi.extensions["live-site"].start()
