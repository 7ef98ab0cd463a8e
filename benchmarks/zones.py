"""A tsunami file as large as the largest official one: reading, laying over blocks, and the map."""

import json
import statistics
import tempfile
from pathlib import Path

import numpy as np
from selenium.webdriver import Chrome

from benchmarks.measuring import finish, report, run
from hazard_core.base.geometry import Points
from hazard_core.places.borders import municipal_codes_at
from hazard_core.zones.coast import km_from_sea
from scripts.chromium import chromium_options, open_page
from scripts.serving import COMMAND, free_port, serving

POLYGONS, _STEP_DEGREES, _STAIRS = 175_000, 3e-4, 6
_DEPTHS = ("5m以上 10m未満", "3m以上 5m未満", "1m以上 3m未満", "0.3m以上 1m未満", "～0.3m未満")
# From a pan until its frame is painted, and every tile has come.
_TIME_ONE_PAN = """
const [step, done] = arguments;
const [view, start] = [window.hazard.mapView(), performance.now()];
view.map.panBy([step % 2 ? 260 : 40, step % 2 ? 20 : -70], { animate: false });
requestAnimationFrame(() => setTimeout(() => {
  const frameMs = performance.now() - start;
  const finish = () => done([frameMs, performance.now() - start]);
  const wait = () => (view.zones?.isLoading() ? setTimeout(wait, 5) : finish());
  wait();
}));
"""


def write_zones(path: Path) -> None:
    """Made up: stepped cells along Kanagawa's shore, as the real ones follow a grid."""
    lon, lat = np.meshgrid(
        *(np.arange(a, b, _STEP_DEGREES) for a, b in ((139.1, 139.8), (35.12, 35.55)))
    )
    points = Points(lon.ravel(), lat.ravel())
    points = points[(km := km_from_sea(points)) > 0]
    km = km[km > 0]
    near = np.flatnonzero(km < 1.5)
    near = near[municipal_codes_at(points.lon[near], points.lat[near]) // 1000 == 14]
    near = near[np.argsort(km[near])[:POLYGONS]]
    assert len(near) == POLYGONS
    stairs = np.repeat(np.linspace(0, 1, _STAIRS + 1), 2)
    edge = np.c_[stairs[1:-1], 0.1 * (np.arange(2 * _STAIRS) // 2 % 2)]
    ring = _STEP_DEGREES * np.vstack([edge, edge[::-1] + np.array([0, 1]), edge[:1]])
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type": "FeatureCollection", "features": [\n')
        for number, row in enumerate(near):
            corners = (ring + np.array([points.lon[row], points.lat[row]])).round(8).tolist()
            feature = {
                "type": "Feature",
                "properties": {"A40_001": "神奈川県", "A40_003": _DEPTHS[5 * number // POLYGONS]},
                "geometry": {"type": "Polygon", "coordinates": [corners]},
            }
            file.write(",\n" * bool(number) + json.dumps(feature, ensure_ascii=False))
        file.write("]}")


def pan_ms(browser: Chrome, address: str) -> list[float]:
    open_page(browser, f"{address}&area=kanagawa&view=139.4,35.32,13")
    pans = [browser.execute_async_script(_TIME_ONE_PAN, step) for step in range(12)]
    return [statistics.median(each) for each in zip(*pans, strict=True)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        write_zones(path := Path(folder, "zones.geojson"))
        report("Size of the file", path.stat().st_size / 1e6, "MB")
        command = [*COMMAND, "zones", "--area", "kanagawa", "--json"]
        run(command, TOKYO_HAZARD_CACHE=cache)  # makes the blocks, which are not the zones' cost
        first, again = (run([*command, "--data", folder], TOKYO_HAZARD_CACHE=cache) for _ in "12")
        report(f"{POLYGONS:,} polygons, read and laid over the blocks", first.wall_s, "s", 60)
        report("Its memory", first.peak_mb, "MB", 700)
        report("The whole command again", again.wall_s, "s", 2)
        port = free_port()
        serve = [*COMMAND, "serve", "--port", str(port), "--data", folder]
        with serving(serve, port, TOKYO_HAZARD_CACHE=cache), Chrome(chromium_options()) as browser:
            browser.set_window_size(1920, 1080)
            blocks_ms, _ = pan_ms(browser, f"http://127.0.0.1:{port}/scenario?scenario=taisho")
            frame_ms, whole_ms = pan_ms(browser, f"http://127.0.0.1:{port}/scenario?case=tsunami")
        report("A pan of the blocks", blocks_ms, "ms")
        report("A pan of the zones", frame_ms, "ms", blocks_ms)
        report("Until its new tiles have come", whole_ms, "ms")
    finish()


if __name__ == "__main__":
    main()
