"""A grid in longitude and latitude as a GeoTIFF, and reading one."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from PIL import Image, TiffImagePlugin, TiffTags

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points

NO_DATA = -9999.0
_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _GDAL_METADATA, _GDAL_NO_DATA = (
    33550, 33922, 34735, 42112, 42113,
)  # fmt: skip
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_TRANSFORM, _MODEL_TYPE, _RASTER_TYPE, _GEOGRAPHIC, _PROJECTED = 34264, 1024, 1025, 2048, 3072
_NEAR_WGS84 = (4326, 4612, 6668, 32767)
_MAX_CELLS = 10_000_000
# Version 1.1.0 with three keys: geographic, a pixel is an area, EPSG:4326.
_KEYS = (1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326)


def _metadata(band: str, about: Mapping[str, str]) -> str:
    """GDAL unescapes a value twice, and a TIFF's text is ASCII."""
    items = [
        f"<Item name={quoteattr(name)}>{escape(escape(text))}</Item>"
        for name, text in about.items()
    ]
    items.append(
        f'<Item name="DESCRIPTION" sample="0" role="description">{escape(escape(band))}</Item>'
    )
    xml = f"<GDALMetadata>{''.join(items)}</GDALMetadata>"
    return xml.encode("ascii", "xmlcharrefreplace").decode()


def geotiff(
    values: FloatArray, box: tuple[float, float, float, float], band: str, about: Mapping[str, str]
) -> bytes:
    """`values` has rows from the south. `box` is the west, south, east and north edge."""
    (west, south, east, north), (rows, columns) = box, values.shape
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    for tag, kind, value in (
        (_PIXEL_SCALE, TiffTags.DOUBLE, ((east - west) / columns, (north - south) / rows, 0.0)),
        (_TIE_POINT, TiffTags.DOUBLE, (0.0, 0.0, 0.0, west, north, 0.0)),
        (_GEO_KEYS, TiffTags.SHORT, _KEYS),
        (_GDAL_METADATA, TiffTags.ASCII, _metadata(band, about)),
        (_GDAL_NO_DATA, TiffTags.ASCII, f"{NO_DATA:g}"),
    ):
        tags.tagtype[tag], tags[tag] = kind, value
    grid = np.where(np.isfinite(values), values, NO_DATA)[::-1].astype(np.float32)
    content = io.BytesIO()
    Image.fromarray(grid).save(content, "tiff", tiffinfo=tags)
    return content.getvalue()


@dataclass(frozen=True)
class Lattice:
    """Cell 0, 0 has a corner at the origin. The steps are in the units of the CRS."""

    origin_x: float
    origin_y: float
    step_x: float
    step_y: float
    epsg: int | None = None  # None for degrees

    def locate(self, points: Points) -> tuple[IntArray, IntArray]:
        """Columns and rows."""
        x, y = points.lon, points.lat
        if self.epsg:
            x, y = np.clip(_from_degrees(self.epsg).transform(x.tolist(), y.tolist()), -1e9, 1e9)
        steps = (x - self.origin_x) / self.step_x, (y - self.origin_y) / self.step_y
        column, row = np.floor(np.clip(steps, -1, 2**30)).astype(np.intp)
        return column, row


@lru_cache(maxsize=8)
def _from_degrees(epsg: int) -> Any:
    import pyproj  # here, since few files need it

    return pyproj.Transformer.from_crs(4326, epsg, always_xy=True)


def _lattice(tags: Mapping[int, Any]) -> Lattice:
    entries = np.reshape(tags[_GEO_KEYS][4:], (-1, 4)).tolist()
    keys = {key: value for key, where, _, value in entries if where == 0}
    if _PIXEL_SCALE in tags:
        (across, down, *_), (column, row, _, x, y, *_) = tags[_PIXEL_SCALE], tags[_TIE_POINT]
        steps, origin = (across, -down), (x - column * across, y + row * down)
    else:
        across, skew, _, x, other_skew, down, _, y, *_ = tags[_TRANSFORM]
        steps, origin = (across * (not skew and not other_skew), down), (x, y)
    if not (np.isfinite([*steps, *origin]).all() and all(steps)):
        raise ValueError("rotated")
    half = 0.5 * (keys.get(_RASTER_TYPE) == 2)  # a pixel is a point
    epsg = keys.get(_PROJECTED) if keys.get(_MODEL_TYPE) == 1 else keys.get(_GEOGRAPHIC, 4326)
    epsg = None if epsg in _NEAR_WGS84 else int(epsg)  # type: ignore[arg-type]
    if epsg:
        _from_degrees(epsg)
    return Lattice(origin[0] - half * steps[0], origin[1] - half * steps[1], *steps, epsg)


def read_geotiff(content: bytes, name: str) -> tuple[Lattice, np.ndarray]:
    """One band, as rows by columns, with NaN for no data."""
    import tifffile  # here, since few runs read a raster

    try:
        with tifffile.TiffFile(io.BytesIO(content)) as file:
            page = file.pages.first
            tags = {tag.code: tag.value for tag in page.tags}
            if len(page.shape) != 2 or page.size > _MAX_CELLS:
                raise InputError(
                    "{name} must have one band, and at most {limit:,} cells.",
                    name=name,
                    limit=_MAX_CELLS,
                )
            is_plain = page.compression in (1, 8, 32946) and page.predictor != 3
            raster = page.asarray() if is_plain else np.asarray(Image.open(io.BytesIO(content)))
    except InputError:
        raise
    except Exception:  # the decoders raise many kinds
        raise InputError("{name} is damaged and cannot be read.", name=name) from None
    try:
        lattice, no_data = _lattice(tags), float(tags.get(_GDAL_NO_DATA) or "nan")
    except (LookupError, TypeError, ValueError, RuntimeError):
        raise InputError(
            "{name} does not say where it lies. Save it as a GeoTIFF, north up, with an EPSG code.",
            name=name,
        ) from None
    with np.errstate(over="ignore"):
        return lattice, np.where(raster == no_data, np.nan, raster).astype(np.float32)
