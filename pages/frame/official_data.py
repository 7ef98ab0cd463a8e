"""The routes behind "Get the official data for this area": what it would do, and doing it."""

import os
from ipaddress import ip_address
from itertools import groupby
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from flask import Blueprint, Response, current_app, request

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_plain, joined
from hazard_core.cli.background import cancel_download, start_download
from hazard_core.formats.export import json_bytes
from hazard_core.places.areas import Area, find_area
from pages.frame.live import LiveSite
from pages.frame.status import GROUPS
from pages.kit.localise import language_of, localise

_PUBLISHERS = {
    "www.toshiseibi.metro.tokyo.lg.jp": T("Tokyo Metropolitan Government"),
    "www.e-stat.go.jp": T("Statistics Bureau (e-Stat)"),
    "www.j-shis.bosai.go.jp": T("NIED (J-SHIS)"),
    "nlftp.mlit.go.jp": T("MLIT (国土数値情報)"),
    "hinanmap.gsi.go.jp": T("Geospatial Information Authority of Japan"),
}
_PROXY_HEADERS = (
    "Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP",
)  # fmt: skip


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False


def may_fetch() -> bool:
    """For this request. Unless the operator has said, only the server's own user may."""
    if setting := os.environ.get("TOKYO_HAZARD_ALLOW_FETCH", "").strip().lower():
        return setting in ("1", "yes", "true", "on")
    is_proxied = os.environ.get("TOKYO_HAZARD_TRUSTED_PROXY", "").strip() or any(
        name in request.headers for name in _PROXY_HEADERS
    )
    # The name in the address counts too: another site's name can be made to point here.
    hosts = [request.remote_addr, urlsplit(request.host_url).hostname]
    listens_on = current_app.config.get("LISTENS_ON") or [None]
    return not is_proxied and all(map(_is_loopback, [*listens_on, *hosts]))


def _is_from_our_page() -> bool:
    """Another site's form cannot send JSON, and its script may not without our leave."""
    if (site := request.headers.get("Sec-Fetch-Site")) is not None:
        return request.is_json and site == "same-origin"
    origin = request.headers.get("Origin")
    return request.is_json and (origin is None or urlsplit(origin).netloc == request.host)


def _refusal(area: Area | None) -> str:
    who = os.environ.get("TOKYO_HAZARD_CONTACT", "").strip() or T("whoever runs this server")
    return T(
        "Visitors cannot start downloads on this server. Ask {who} to get the official data for "
        "{place}.",
        who=who,
        place=area.label if area else T("this area"),
    )


def _area(key: object) -> Area:
    area = find_area(key[:60]) if isinstance(key, str) else None
    if not area or not area.prefectures:
        raise InputError("area: there is no area {name!r}.", name=str(key)[:60])
    return area


def _offer(live: LiveSite, area: Area) -> dict[str, Any]:
    from hazard_core.workspace.downloads import area_downloads, missing_from  # not at each start

    files, rows = missing_from(live.now.workspace, area_downloads(area)), []
    for (group, host), own in groupby(files, lambda e: (e.group, urlsplit(e.url).netloc)):
        size_mb = max(sum(each.size_mb for each in own), 1)
        rows.append([GROUPS[group], joined([_PUBLISHERS[host], host], " · "), f"{size_mb:.0f}"])
    total_mb = max(sum(each.size_mb for each in files), 1)
    summary = T(
        "This server will contact these publishers, for about {size:.0f} MB.", size=total_mb
    )
    if mirror := urlsplit(os.environ.get("TOKYO_HAZARD_MIRROR", "")).hostname:
        summary = T(
            "This server will take about {size:.0f} MB from its mirror, {host}.",
            size=total_mb,
            host=mirror,
        )
    progress, refusal = live.download, "" if may_fetch() and live.folder else _refusal(area)
    if not refusal and progress and progress.state == "running":
        refusal = T("A download is under way. Start this one when it has ended.")
    return {
        "title": T("Official data for {place}", place=area.label),
        "summary": summary if files else T("This server has all of them already."),
        "headers": [T("Data"), T("Publisher"), T("About (MB)")],
        "rows": rows,
        "refusal": refusal if files else "",
        "failed": [
            {"name": PurePosixPath(place).name, "url": url, "reason": from_plain(reason)}
            for place, url, reason in (progress.failed if progress else [])
        ],
        "byHand": T(
            "These did not arrive. Save each from its link, and put it in the server's data "
            "folder or upload it on the Data page."
        ),
        "tiles": T("Use GSI's street map as the base. This browser then contacts GSI."),
        "start": T("Download"),
        "close": T("Close"),
    }


def official_data_routes(live: LiveSite) -> Blueprint:
    routes = Blueprint("official-data", __name__)

    def reply(record: dict[str, Any], code: int = 200) -> Response:
        body = json_bytes(localise(record, language_of(request.args)))
        return Response(body, code, {"Cache-Control": "no-store"}, "application/json")

    @routes.get("/official-data")
    def offer() -> Response:
        return reply(_offer(live, _area(request.args.get("area", "tokyo"))))

    @routes.post("/official-data")
    def act() -> Response:
        """The body is {"area": KEY} or {"cancel": true}. Every address is our own."""
        if not _is_from_our_page():
            return reply({"problem": T("Only this server's own pages can ask for that.")}, 403)
        asked = request.get_json(silent=True)
        if not isinstance(asked, dict) or set(asked) not in ({"area"}, {"cancel"}):
            raise InputError("Send an area, and nothing else.")
        area = _area(asked["area"]) if "area" in asked else None
        if not (may_fetch() and live.folder):
            return reply({"problem": _refusal(area)}, 403)
        if area is None:
            cancel_download(live.folder)
        elif not start_download(f"area:{area.key}", live.folder):
            busy = T("A download is under way. Start this one when it has ended.")
            return reply({"problem": busy}, 409)
        return reply({}, 202)

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return reply({"problem": error.message}, 400)

    return routes
