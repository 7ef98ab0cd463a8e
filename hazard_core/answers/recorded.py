"""The earthquake that has happened, as the settings name it, with the news since."""

from dataclasses import replace
from datetime import datetime

from hazard_core.answers.exposure import chosen_area
from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T, joined
from hazard_core.ground_motion.measures import class_label, jma_class
from hazard_core.places.areas import KANTO, OUTER_TOKYO
from hazard_core.recorded.readings import Readings
from hazard_core.recorded.reports import ISLANDS
from hazard_core.recorded.sequences import Felt
from hazard_core.settings import Settings
from hazard_core.shaking.recorded import RecordedField
from hazard_core.workspace import Workspace
from hazard_core.workspace.recorded import LATEST, Choice, InFiles, find_recorded, in_files

_LATER_NAMED = 3
_INLAND = ("檜原", "奥多摩", "西多摩", "hinohara", "okutama", "1330")  # of outer Tokyo
_NO_DRILL = T(
    "This is JMA's report of a real earthquake, and no drill. To rehearse with it, choose it by "
    "name."
)
_recorded = keep_latest(4, may_drop=True)(RecordedField)


def prefectures_in_view(workspace: Workspace, settings: Settings) -> tuple[int, ...]:
    """Where an earthquake must have been felt."""
    area = chosen_area(workspace, settings)
    if area == OUTER_TOKYO:
        is_inland = (settings.municipality or "").casefold().startswith(_INLAND)
        return area.prefectures * (is_inland or not settings.municipality) + (ISLANDS,) * (
            not is_inland
        )
    return area.prefectures or tuple({*(workspace.blocks.codes // 1000).tolist()} - {0}) or KANTO


@keep_latest(4)
def _as_stated(readings: Readings, occurred: str | None, is_drill: bool) -> Readings:
    time = readings.time
    if occurred and readings.is_from_a_table:
        time = datetime.fromisoformat(occurred)
    return replace(readings, time=time, is_drill=is_drill or readings.is_drill)


def _described(own: Felt) -> str:
    peak = class_label(jma_class(own.peak))
    return T("{label}, intensity {peak}", label=own.report.label, peak=peak)


def _later(files: InFiles, chosen: Choice) -> list[str]:
    if not (later := files.later_than(chosen)) or chosen.key not in files.reports:
        return []
    line = T(
        "Felt here since, and not in these figures: {count:,} earthquake(s). The strongest: "
        "{names}.",
        count=len(later),
        names=joined(map(_described, later[:_LATER_NAMED]), T("; ")),
    )
    return [line]


def _newer_report(readings: Readings, settings: Settings) -> list[str]:
    sent, linked = readings.reported_at, settings.reported
    if not (sent and linked and sent.replace(microsecond=0) > datetime.fromisoformat(linked)):
        return []
    line = T(
        "A newer report of this earthquake has come, sent at {sent:%Y-%m-%d %H:%M}, and these "
        "figures are now its own. The link was made from that of {linked}.",
        sent=sent,
        linked=linked[:16],
    )
    return [line]


def recorded_field(workspace: Workspace, settings: Settings) -> RecordedField:
    prefectures = prefectures_in_view(workspace, settings)
    chosen, others = find_recorded(workspace, settings.recorded, prefectures)
    readings, files = chosen.read(), in_files(workspace, prefectures)
    # A screen left on from a drill must not disown the real earthquake that follows.
    is_live = settings.recorded.strip() == LATEST and chosen.key in workspace.feed.last_reports
    is_kept_real = settings.drill and is_live and not readings.is_drill
    readings = _as_stated(readings, settings.occurred, settings.drill and not is_kept_real)
    names = joined([each.label for each in others], T("; "))
    also = T("Other earthquakes fit too, and were felt less strongly: {names}.", names=names)
    notices = (*[also] * bool(others), *workspace.problems("readings"))
    news = (*[_NO_DRILL] * is_kept_real, *_newer_report(readings, settings), *_later(files, chosen))
    return _recorded(readings, workspace.ground, notices, news, chosen.key)
