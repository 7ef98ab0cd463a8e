"""Request bodies, which are used whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import request
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge

from hazard_core.base.errors import InputError
from hazard_core.formats.files import require_size


def insist_on_stated_length() -> None:
    """gunicorn vouches for the end of a body, and Werkzeug then does not count its bytes. Yet a
    sender who hangs up ends it early."""
    if request.content_length is not None:
        request.environ.pop("wsgi.input_terminated", None)


@contextmanager
def receiving(name: str, limit_bytes: int) -> Iterator[None]:
    """Reading a body inside it fails in our own words."""
    require_size(name, request.content_length or 0, limit_bytes)
    try:
        yield
    except ClientDisconnected:
        raise InputError("Only part of {name} arrived. Send it again.", name=name) from None
    except RequestEntityTooLarge:
        raise _too_large(name, limit_bytes) from None


def _too_large(name: str, limit_bytes: int) -> InputError:
    """For a body sent in chunks, which states no size."""
    return InputError("{name} is over the limit of {mb:g} MB.", name=name, mb=limit_bytes / 1e6)


def whole_body(name: str, limit_bytes: int) -> bytes:
    content = bytearray()
    with receiving(name, limit_bytes):
        while chunk := request.stream.read(65_536):
            content += chunk
            if len(content) > limit_bytes:
                raise _too_large(name, limit_bytes)
    return bytes(content)
