"""Runs one command, and turns bad input into one message."""

import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from hazard_core.base.errors import InputError
from hazard_core.cli.options import build_parser

BAD_INPUT, INTERRUPTED = 2, 130


def _imported(module: str, is_own_process: bool) -> ModuleType:
    """Importing makes a million objects and no garbage. Looking through them for some, meanwhile
    and again at the exit, would take a fifth of a quick command."""
    gc.disable()
    try:
        return importlib.import_module(f"hazard_core.cli.{module}")
    finally:
        if is_own_process:
            gc.freeze()
            atexit.register(gc.freeze)
        gc.set_threshold(50_000)  # reading a large file makes millions of objects, and no circles
        gc.enable()


def main(arguments: Sequence[str] | None = None) -> int:
    # Our matrix products are small, and BLAS's own threads only compete with ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    options = build_parser().parse_args(arguments)
    # Each command is imported when it is run, so that the quick ones start quickly.
    module, function = options.run.split(":")
    try:
        status = getattr(_imported(module, is_own_process=arguments is None), function)(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"tokyo-hazard: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status or 0
