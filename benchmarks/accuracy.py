"""Scores on the JMA archive: locating real earthquakes, and every model against the record."""

import sys
from pathlib import Path

import numpy as np

from benchmarks.locating import locating_errors
from benchmarks.measuring import finish, report
from hazard_core.answers.checking import score_models
from hazard_core.ground_motion.measures import MIDORIKAWA
from hazard_core.intensity.archive import Archive
from hazard_core.intensity.record import StationRecord, archive_record
from hazard_core.intensity.scores import Score, station_rates
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from scripts import model_geometry, model_seismicity
from scripts.build_models import TANNA_EARTHQUAKE

LAST_FITTED_YEAR = 1973


def _refitted(workspace: Workspace, archive: Archive, folder: Path) -> SourceModel:
    """`kanto` with its background fitted to the early years alone."""
    surfaces = model_geometry.slab_surfaces(folder / "geometry")
    offset = model_seismicity.mj_above_mw(model_seismicity.zoned_events(archive, surfaces))
    early = model_seismicity.zoned_events(archive, surfaces, LAST_FITTED_YEAR)
    kanto = workspace.model("kanto")
    others = [source for source in kanto.sources if source.family != "area"]
    sources = [*model_seismicity.kanto_grids(early, [TANNA_EARTHQUAKE], offset), *others]
    return SourceModel.model_validate({**dict(kanto), "sources": sources, "surfaces": surfaces})


def _print_score(name: str, score: Score) -> None:
    cells = (
        f"{expected:.1f} / {observed} ({low:.1f}–{high:.1f}){('', ' high', ' low')[side]}"
        for expected, observed, low, high, side in zip(
            *score.totals, *score.observed_range, score.sides, strict=True
        )
    )
    print(f"  {name}, {score.covered.sum()} stations:", " | ".join(cells))


def _score_all(workspace: Workspace, archive: Archive, folder: Path, title: str) -> None:
    print(title)
    settings = Settings()
    for name, score in score_models(workspace, settings).items():
        _print_score(name, score)

    def score_own(name: str, model: SourceModel, record: StationRecord) -> None:
        rates = station_rates(model, record.points, workspace.ground, settings.ground_type)
        expected = record.table["years"].to_numpy()[:, None] * rates
        _print_score(name, Score(model, expected, record.counts(True), record))

    early, later = (
        _refitted(workspace, archive, folder),
        archive_record(archive, LAST_FITTED_YEAR + 1),
    )
    score_own(f"kanto fitted to {LAST_FITTED_YEAR}, scored after", early, later)
    kanto = workspace.model("kanto")
    motion = kanto.ground_motion.model_copy(update={"plate_intensity": MIDORIKAWA})
    other = SourceModel.model_validate({**dict(kanto), "ground_motion": motion})
    score_own(f"kanto with {MIDORIKAWA} for plate events", other, archive_record(archive))


def main(folder: Path) -> None:
    workspace = Workspace.open(folder)
    if (archive := workspace.archive) is None:
        raise SystemExit(f"{folder} holds no JMA archive.")
    for first, last in ((1996, 9999), (0, 1995), (0, 9999)):
        is_dense = first == 1996  # when the number of stations grew many times over
        errors = locating_errors(archive, first, last, regions=is_dense)
        years = np.clip([first, last], archive.years[0], archive.years[-1])
        name = f"Locating {len(errors)} events of {years[0]}–{years[1]}"
        report(
            f"{name}: median error", errors["km"].median(), "km", at_most=15 if is_dense else None
        )
        report(f"{name}: median error", errors["magnitude"].median(), "M", at_most=0.3)
        report(f"{name}: constrained", 100 * errors["constrained"].mean(), "%")
        report(f"{name}: largest constrained error", errors.query("constrained")["km"].max(), "km")
        if is_dense:
            report(f"{name}: epicentre in the 95% region", 100 * errors["in_region"].mean(), "%")

    print("Expected / observed (95% range) counts of classes 4, 5 and 6 or more")
    _score_all(workspace.without("ground"), archive, folder, "On the default ground:")
    if workspace.of_kind("ground"):
        _score_all(workspace, archive, folder, "On J-SHIS ground:")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        main(Path(sys.argv[1]))
    else:
        print("Skipped: the scores need the official data (make bench DATA=DIR).")
    finish()
