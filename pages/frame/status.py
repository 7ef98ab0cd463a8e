"""What the browser is told of downloads and of new data."""

from typing import Any

from hazard_core.base.text import T, joined
from hazard_core.workspace.progress import Progress
from pages.frame.live import LiveSite

GROUPS = {
    "ground": T("J-SHIS's ground"),
    "model": T("the national model"),
    "map": T("the official map"),
    "tokyo": T("Tokyo's survey and blocks"),
    "census": T("the census's small areas"),
    "jma": T("JMA's intensity archive"),
    "tsunami": T("the tsunami zones"),
    "landslide": T("the landslide zones"),
    "districts": T("the school districts"),
    "railways": T("the railways"),
    "shelters": T("the shelters and places of refuge"),
}


def _running(progress: Progress) -> str:
    if progress.group not in GROUPS:
        return T("The download is starting…")
    return T(
        "Downloading {what}: file {number} of {count}, {size:.1f} MB. The page will switch over "
        "by itself.",
        what=GROUPS[progress.group],
        number=progress.files_done + 1,
        count=progress.files,
        size=progress.file_bytes / 1e6,
    )


def _ended(progress: Progress) -> str:
    causes = {
        "offline": T("The official data were not downloaded: their servers cannot be reached."),
        "unwritable": T("The official data were not downloaded: the data folder is not writable."),
        "stopped": T("The download of the official data was interrupted."),
        "cancelled": T("The download was cancelled. The files that had arrived are kept."),
        "failed": T("{count} official file(s) could not be downloaded.", count=progress.failures),
    }
    if progress.state not in causes:
        return ""
    return joined([causes[progress.state], T("The figures use what the Data page lists.")])


def status(live: LiveSite, may_fetch: bool = False) -> dict[str, Any]:
    """`edition` is None while this worker is behind. A message with an `id` is shown once."""
    record: dict[str, Any] = {
        "edition": live.now.edition if live.is_current else None,
        "news": live.now.workspace.feed.edition,
        "busy": not live.is_current,
        "message": T("Reading the new data files…") if live.is_reading else live.problem,
        "share": None,
        "id": None,
    }
    progress = live.download
    if progress and progress.state == "running":
        share = (progress.files_done + progress.file_share) / max(progress.files, 1)
        return record | {
            "busy": True,
            "message": _running(progress),
            "share": share,
            "canCancel": may_fetch and progress.can_cancel,
        }
    if progress and not record["message"]:
        return record | {
            "message": _ended(progress),
            "id": f"{progress.started_at:.3f}",
            "hasFailures": bool(progress.failed),
        }
    return record
