"""Each model's rates beside what long-running stations recorded."""

from collections.abc import Sequence

from hazard_core.answers.models import Model, chosen_model
from hazard_core.base.arrays import FloatArray
from hazard_core.intensity.record import StationRecord, station_record
from hazard_core.intensity.scores import Score, station_rates
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace


def _model_for_record(workspace: Workspace, settings: Settings) -> Model:
    as_recorded = {"measure": "jma", "level": None, "levels": (), "ground": "surface"}
    return chosen_model(workspace, settings.replace(**as_recorded, combination="poisson"))


def expected_counts(
    workspace: Workspace, settings: Settings, record: StationRecord, rows: slice = slice(None)
) -> FloatArray:
    """What the chosen model expects in the years watched: these stations by `CLASSES`."""
    model, stations = _model_for_record(workspace, settings), record.points[rows]
    rates = station_rates(model, stations, workspace.ground, settings.ground_type, settings.off)
    return rates * record.table["years"].to_numpy()[rows, None]


def score_models(
    workspace: Workspace, settings: Settings, names: Sequence[str] = ()
) -> dict[str, Score]:
    """The named models, or else all, against a century at Kanto's long-running stations.

    A score's `totals` are the expected and the recorded number of shakings, each for intensity 4,
    5 and 6 or more.

    >>> expected, recorded = score_models(Workspace(), Settings(), ["kanto"])["kanto"].totals
    >>> recorded.tolist(), expected.shape
    ([729, 59, 4], (3,))
    """
    record, scores = station_record(workspace.archive), {}
    with_aftershocks = not settings.main_shocks
    for name in names or workspace.model_names():
        whole = settings.replace(model=name, off=())
        scores[name] = Score(
            _model_for_record(workspace, whole),
            expected_counts(workspace, whole, record),
            record.counts(with_aftershocks),
            record,
            with_aftershocks,
        )
    return scores
