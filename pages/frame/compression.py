"""Scripts and geometry, compressed once. Doing it for each visitor would delay the first page."""

import gzip

from flask import Response, request

from hazard_core.base.cache import Latest

_LEVEL = 6
_packed = Latest[bytes](100)


def compress_once(response: Response) -> Response:
    """For what its address or its ETag names. Flask-Compress takes the rest."""
    is_script = (response.mimetype or "").endswith("javascript") and not response.direct_passthrough
    is_geometry = "/geo/" in request.path and response.is_json and "ETag" in response.headers
    if not (is_script or is_geometry) or response.status_code != 200:
        return response
    response.vary.add("Accept-Encoding")
    if "gzip" in request.accept_encodings and not response.content_encoding:
        key = request.path, response.headers.get("ETag")
        response.data = _packed.get(key, lambda: gzip.compress(response.data, _LEVEL))
        response.content_encoding = "gzip"
    return response
