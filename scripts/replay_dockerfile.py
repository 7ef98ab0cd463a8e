"""Replays the Dockerfile without a Docker engine, then installs from git as a user would.

COPY, RUN, ENV, HEALTHCHECK and CMD run in a scratch folder and a new virtual environment.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import requests

from scripts.serving import ROOT, free_port, serving

CHANGE_THIS_MACHINE = ("useradd", "apt-get")


def instructions() -> list[tuple[str, str]]:
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    pairs = (line.partition(" ") for line in lines if re.match("[A-Z]", line))
    return [(word, rest.strip()) for word, _, rest in pairs]


def require_answers(port: int, prefix: str) -> None:
    for path in ("", "assets/js/main.js", "geo/land.json", "api/v1/curve", "api/v1/blocks?pgv=30"):
        requests.get(f"http://127.0.0.1:{port}{prefix}{path}", timeout=120).raise_for_status()


def replay(scratch: Path) -> dict[str, str]:
    """The environment of the replayed image."""
    work, port, steps = scratch / "app", free_port(), instructions()
    for name in ("app", "data", "cache"):
        (scratch / name).mkdir()
    subprocess.run([sys.executable, "-m", "venv", scratch / "venv"], check=True)
    own = {"PATH": f"{scratch}/venv/bin{os.pathsep}{os.environ['PATH']}", "PIP_QUIET": "1"}
    for word, rest in steps:
        if word in ("ENV", "ARG"):
            for name, _, value in (each.partition("=") for each in shlex.split(rest)):
                own[name] = f"{scratch}{value}" if value.startswith("/") else value
        elif word == "COPY":
            *sources, target = shlex.split(rest)
            for source in (ROOT / each for each in sources):
                (shutil.copytree if source.is_dir() else shutil.copy)(source, work / target)
        elif word == "RUN" and not rest.startswith(CHANGE_THIS_MACHINE):
            subprocess.run(["sh", "-c", rest], cwd=work, env=os.environ | own, check=True)
    last = dict(steps)
    if last["USER"] in ("0", "root"):
        raise SystemExit("The image runs as root.")
    own |= {"TOKYO_HAZARD_HOST": "127.0.0.1", "TOKYO_HAZARD_PORT": str(port)}
    with serving(json.loads(last["CMD"]), port, work, **own, TOKYO_HAZARD_URL_PREFIX="/hazard"):
        health_check = json.loads(last["HEALTHCHECK"].partition("CMD")[2])
        subprocess.run(health_check, env=os.environ | own, check=True)
        require_answers(port, "/hazard/")
    return own


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        own = replay(scratch)
        print("The Dockerfile replays, and its server answers.")
        if not (ROOT / ".git").exists():
            return
        install = ["pip", "install", "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}"]
        subprocess.run(install, env=os.environ | own, check=True)
        port = int(own["TOKYO_HAZARD_PORT"])
        with serving(["tokyo-hazard", "serve"], port, scratch / "data", **own):
            require_answers(port, "/")
        print("An install from git serves from another folder.")


if __name__ == "__main__":
    main()
