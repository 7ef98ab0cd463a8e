"""Areas, lines and cells in degrees, drawn as a PNG."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from PIL import Image, ImageColor, ImageDraw

from hazard_core.base.arrays import FloatArray, IntArray

Box = tuple[float, float, float, float]  # west, south, east, north
_WIDTH_PX, _OVERSAMPLING = 1200, 2  # Pillow does not smooth edges, so it draws large and shrinks
_KM_PER_DEGREE = 111.2
SEA = "#dce9f2"


@dataclass(frozen=True)
class Frame:
    box: Box
    aspect: float

    @classmethod
    def around(cls, box: Sequence[float], aspect: float, margin: float = 0.05) -> "Frame":
        """The smallest that holds `box`, with a km as long across as it is up."""
        west, south, east, north = box
        lon, lat = (west + east) / 2, (south + north) / 2
        stretch = aspect / math.cos(math.radians(lat))
        up = max(north - south, (east - west) / stretch) * (0.5 + margin)
        return cls((lon - up * stretch, lat - up, lon + up * stretch, lat + up), aspect)

    @property
    def width_km(self) -> float:
        return (self.box[3] - self.box[1]) * _KM_PER_DEGREE * self.aspect

    def fractions(self, lon_lat: FloatArray) -> FloatArray:
        """Across and down, from the top left."""
        west, south, east, north = self.box
        return (lon_lat - [west, north]) / [east - west, south - north]


class Canvas:
    """Widths are in pixels of the finished picture."""

    def __init__(self, frame: Frame, background: str) -> None:
        self.frame = frame
        self._size = _OVERSAMPLING * _WIDTH_PX, _OVERSAMPLING * round(_WIDTH_PX / frame.aspect)
        self._image = Image.new("RGB", self._size, background)
        self._pen = ImageDraw.Draw(self._image)

    def _pixels(self, line: shapely.Geometry) -> list[float]:
        return (self.frame.fractions(shapely.get_coordinates(line)) * self._size).ravel().tolist()

    def _parts_in_view(self, shapes: Sequence[shapely.Geometry]) -> tuple[np.ndarray, IntArray]:
        parts, owners = shapely.get_parts(shapes, return_index=True)
        seen = shapely.intersects(shapely.envelope(parts), shapely.box(*self.frame.box))
        return parts[seen], owners[seen]

    def fill(self, areas: Sequence[shapely.Geometry], colours: Sequence[str]) -> None:
        parts, owners = self._parts_in_view(areas)
        for part, owner in zip(parts, owners, strict=True):
            if not isinstance(part, shapely.Polygon):
                continue
            if not part.interiors:
                self._pen.polygon(self._pixels(part.exterior), colours[owner])
                continue
            mask = Image.new("1", self._size)
            for ring in shapely.get_rings(part):
                ImageDraw.Draw(mask).polygon(self._pixels(ring), int(ring == part.exterior))
            self._image.paste(colours[owner], mask=mask)

    def stroke(self, shapes: Sequence[shapely.Geometry], colour: str, width_px: float) -> None:
        """Lines, and the edges of areas."""
        parts, _ = self._parts_in_view(shapes)
        lines = parts[shapely.get_dimensions(parts) == 1]
        for line in (*shapely.get_rings(parts), *lines):
            self._pen.line(self._pixels(line), colour, round(_OVERSAMPLING * width_px))

    def cells(self, classes: IntArray, box: Box, colours: Sequence[str]) -> None:
        """`classes` has rows from the south, and is negative where nothing is drawn."""
        west, south, east, north = self.frame.box
        across, down = ((np.arange(count) + 0.5) / count for count in self._size)
        column = (west + across * (east - west) - box[0]) / (box[2] - box[0]) * classes.shape[1]
        row = (north + down * (south - north) - box[1]) / (box[3] - box[1]) * classes.shape[0]
        padded = np.pad((classes + 1).astype(np.uint8), 1)
        rows, columns = (
            np.clip(np.floor(each).astype(int) + 1, 0, count - 1)
            for each, count in zip((row, column), padded.shape, strict=True)
        )
        grid = padded[rows][:, columns]
        layer = Image.fromarray(grid)
        layer.putpalette([part for each in ("#000", *colours) for part in ImageColor.getrgb(each)])
        self._image.paste(layer.convert("RGB"), mask=Image.fromarray(grid > 0))

    def dot(self, lon: float, lat: float, colour: str, radius_px: float = 11) -> None:
        x, y = self._pixels(shapely.Point(lon, lat))
        for more_px, ring in ((5, "#17212b"), (3, "#ffffff"), (0, colour)):
            reach = _OVERSAMPLING * (radius_px + more_px)
            self._pen.ellipse((x - reach, y - reach, x + reach, y + reach), ring)

    def star(self, lon: float, lat: float, radius_px: float = 26) -> None:
        turns = np.arange(10) * math.pi / 5
        reach = _OVERSAMPLING * radius_px * np.tile([1, 0.42], 5)
        x, y = self._pixels(shapely.Point(lon, lat))
        corners = np.c_[x + reach * np.sin(turns), y - reach * np.cos(turns)].ravel().tolist()
        self._pen.polygon(corners, "#ffffff", "#17212b", 3 * _OVERSAMPLING)

    def bar(self, start: float, end: float, down: float) -> None:
        """A scale bar, placed by fractions of the picture."""
        width, height = self._size
        for more, colour in ((8, "#ffffff"), (4, "#17212b")):
            corners = start * width - more + 4, down * height - more
            self._pen.rectangle((*corners, end * width + more - 4, down * height + more), colour)

    def image(self) -> Image.Image:
        return self._image.reduce(_OVERSAMPLING)

    def png(self) -> bytes:
        content = io.BytesIO()
        self.image().save(content, "png", compress_level=4)
        return content.getvalue()
