"""The read-only JSON API, and its OpenAPI description."""

from collections.abc import Callable
from functools import wraps
from importlib.metadata import version
from typing import Any

from flask import Blueprint, Response, request

from hazard_core.answers.blocks import block_damage
from hazard_core.answers.budget import budget_plan
from hazard_core.answers.models import chosen_model
from hazard_core.answers.places import search_places
from hazard_core.answers.plan import chosen_plan
from hazard_core.answers.portfolio import portfolio
from hazard_core.answers.portfolio_choices import whole_record
from hazard_core.answers.return_period import level_record, site_level, site_spectrum
from hazard_core.answers.scenario_losses import recorded_losses, scenario_losses
from hazard_core.answers.site import site_hazard
from hazard_core.answers.window_losses import window_losses
from hazard_core.answers.zones import zone_exposure
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, translate
from hazard_core.formats.export import json_bytes, records
from hazard_core.losses.wording import COLUMNS
from hazard_core.questions import QUESTIONS
from hazard_core.settings import SettingError, Settings, query_values
from hazard_core.settings.described import schemas
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from pages.frame.heavy_work import HeavyWork
from pages.frame.live import LiveSite
from pages.kit.localise import language_of, localise

# With what a command says by an argument, or by which options are given.
_PARAMETERS = {
    "curve": QUESTIONS["curve"],
    "spectrum": QUESTIONS["spectrum"],
    "blocks": ("shaking", *QUESTIONS["blocks"], "recorded", "example"),
    "scenario": ("scenario", "recorded", *QUESTIONS["scenario"]),
    "recorded": ("recorded", *QUESTIONS["recorded"]),
    "budget": ("shaking", *QUESTIONS["budget"], "recorded"),
    "plan": ("shaking", *QUESTIONS["plan"]),
    "losses": QUESTIONS["losses"],
    "zones": QUESTIONS["zones"],
    "portfolio": (*QUESTIONS["portfolio"], "head_office", "example_list"),
    "place": ("q",),
    "models": (),
}
_SUMMARIES = {
    "curve": "Chances of exceeding levels of shaking at one site, as `tokyo-hazard curve --json`.",
    "spectrum": "The uniform hazard spectrum in g, as `tokyo-hazard spectrum --json`.",
    "blocks": "Damage and rank of each block. `pgv` alone implies `shaking=uniform`.",
    "scenario": "Damage and casualties in one earthquake, as `tokyo-hazard scenario --json`.",
    "recorded": (
        "Losses estimated from readings, as `tokyo-hazard recorded --json`. `recorded` is a date, "
        "name or size. For a file, POST it to `/uploads/readings` and pass the token as `uploads`."
    ),
    "budget": "What a sum in yen buys, as `plan` in `tokyo-hazard blocks --budget-yen N --json`.",
    "plan": "The cheapest way to a target, as `tokyo-hazard plan --json`.",
    "losses": "Expected, yearly and return-period losses, as `tokyo-hazard losses --json`.",
    "zones": "People and buildings in the zones, as `tokyo-hazard zones --json`.",
    "portfolio": (
        "A list of buildings' losses, as `tokyo-hazard portfolio --json`. POST the list to "
        "`/uploads/sites`, and any curves to `/uploads/vulnerability`, and pass the tokens as "
        "`uploads`. `with` is another name for `head_office`."
    ),
    "place": "The places that `q` may mean, best first, as `tokyo-hazard place --json`.",
    "models": "The models that `model` may name.",
}


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "required": list(properties), "properties": properties}


def _list(items: Any) -> dict[str, Any]:
    return {"type": "array", "items": items}


_TEXT, _NUMBER = {"type": "string"}, {"type": ["number", "null"]}
_LOSSES = dict.fromkeys(("buildings", "residents", *COLUMNS), _NUMBER)
_RESPONSES = {
    "curve": _object(
        levels=_list(_NUMBER),
        probability=_list(_NUMBER),
        by_source={"type": "object", "additionalProperties": _list(_NUMBER)},
        amplification=_NUMBER,
        ground_basis=_TEXT,
        notices=_list(_TEXT),
    ),
    "spectrum": _object(
        periods_s=_list(_NUMBER),
        sa_g=_list(_NUMBER),
        law_sa_g=_list(_NUMBER),
        governing=_list({"type": ["object", "null"]}),
        notices=_list(_TEXT),
    ),
    "blocks": _object(
        basis=_TEXT,
        credit=_TEXT,
        shaking=_TEXT,
        notices=_list(_TEXT),
        blocks=_list(
            _object(
                municipality=_TEXT,
                town=_TEXT,
                amplification=_NUMBER,
                damaged_per_ha=_NUMBER,
                rank={"type": ["integer", "null"]},
                basis=_TEXT,
                mapped={"type": "boolean"},
            )
        ),
    ),
    "scenario": _object(
        **_LOSSES,
        by_municipality=_list(
            _object(municipality=_TEXT, code={"type": ["string", "null"]}, **_LOSSES)
        ),
    ),
    "recorded": _object(**_LOSSES, stations=_NUMBER, is_drill={"type": "boolean"}),
    "budget": _object(spent_yen=_NUMBER, avoided={"type": "object"}, blocks=_list(_object())),
    "plan": _object(
        before=_NUMBER, after=_NUMBER, cost_yen=_NUMBER, reached={"type": ["boolean", "null"]}
    ),
    "losses": _object(
        expected={"type": "object"},
        annual_loss_yen=_NUMBER,
        return_periods=_list(_NUMBER),
        loss_yen=_list(_NUMBER),
        notices=_list(_TEXT),
    ),
    "zones": _object(**{kind: {"type": ["object", "null"]} for kind in ("tsunami", "landslide")}),
    "portfolio": _object(
        annual_loss_yen=_NUMBER,
        return_periods=_list(_NUMBER),
        loss_yen={"type": ["array", "null"], "items": _NUMBER},
        buildings=_list(_object(name=_TEXT, annual_loss_yen=_NUMBER, pml=_NUMBER)),
        notices=_list(_TEXT),
    ),
    "place": _object(
        matches=_list(_object(name=_TEXT, lon=_NUMBER, lat=_NUMBER, precision=_TEXT)),
        ambiguous={"type": "boolean"},
    ),
    "models": _object(
        models=_list(
            _object(
                name=_TEXT,
                title=_TEXT,
                description=_TEXT,
                measures=_list(_TEXT),
                families=_list(_TEXT),
                region={"type": "object"},
            )
        )
    ),
}


def openapi(prefix: str = "/") -> dict[str, Any]:
    """The parameters' descriptions, types and limits come from `Settings` itself."""
    fields = schemas() | {
        "q": {**_TEXT, "description": "An address, station, postal code or mesh."}
    }

    def parameter(key: str) -> dict[str, Any]:
        schema = dict(fields[key])
        own = {"name": key, "in": "query", "description": schema.pop("description")}
        return {**own, "explode": False, "schema": schema}

    def content(description: str, schema: Any) -> dict[str, Any]:
        return {"description": description, "content": {"application/json": {"schema": schema}}}

    def operation(name: str) -> dict[str, Any]:
        parameters = list(map(parameter, [*_PARAMETERS[name], *["uploads"] * (name != "place")]))
        responses = {
            "200": content("Probabilities are fractions; null is no data.", _RESPONSES[name]),
            "400": content("Bad input, with its cause.", _object(error=_TEXT)),
            "503": content("The queue is full. Retry-After has seconds.", _object(error=_TEXT)),
        }
        summary = {"operationId": name, "summary": _SUMMARIES[name]}
        return {"get": {**summary, "parameters": parameters, "responses": responses}}

    about = "A planning aid, not an official assessment."
    return {
        "openapi": "3.1.0",
        "info": {"title": "Tokyo Hazard", "version": version("tokyo-hazard"), "description": about},
        "servers": [{"url": prefix}],
        "paths": {f"/api/v1/{name}": operation(name) for name in _PARAMETERS},
    }


def _model_record(workspace: Workspace, name: str) -> dict[str, Any]:
    model = chosen_model(workspace, Settings(model=name))
    return {
        "name": name,
        "title": model.title,
        "description": model.description,
        "measures": model.measures,
        "period_range_s": model.period_range_s if isinstance(model, SourceModel) else None,
        "families": list(model.family_labels()) if isinstance(model, SourceModel) else [],
        "region": model.region.model_dump(),
    }


def _response(record: Any, status: int = 200) -> Response:
    return Response(json_bytes(record), status, mimetype="application/json")


def api_routes(live: LiveSite, heavy: HeavyWork) -> Blueprint:
    routes = Blueprint("api", __name__)

    def unless_light(route: Callable[[], Response]) -> Callable[[], Response]:
        @wraps(route)
        def in_turn() -> Response:
            with heavy.unless_light(request.query_string.decode(errors="replace")):
                return route()

        return in_turn

    def read(name: str) -> tuple[Workspace, Settings]:
        values = query_values(request.query_string.decode(errors="replace"))
        if ("lon" in values) != ("lat" in values):
            raise InputError("Give both lon and lat.")
        if name in ("blocks", "budget", "plan") and ("pgv" in values or "scenario" in values):
            values.setdefault("shaking", "uniform" if "pgv" in values else "scenario")
        if name == "plan":
            values.setdefault("shaking", "hazard")  # as the command
        if name == "portfolio" and "with" in values:
            values["head_office"] = values.pop("with")
        settings = Settings.parse(values)
        if name == "curve" and settings.level:
            raise SettingError(T("Give levels, not level."), "level")
        return live.now.workspace.for_view(settings), settings

    @routes.get("/curve")
    @unless_light
    def curve() -> Response:
        workspace, settings = read("curve")
        record = site_hazard(workspace, settings).as_record()
        if "return_period" in settings.model_fields_set:
            level = level_record(site_level(workspace, settings))
            record["return_period"] = {"years": settings.return_period, **level}
        return _response(record)

    @routes.get("/spectrum")
    @unless_light
    def spectrum() -> Response:
        return _response(site_spectrum(*read("spectrum")).as_record())

    @routes.get("/blocks")
    @heavy.working()
    def blocks() -> Response:
        workspace, settings = read("blocks")
        damage = block_damage(workspace, settings)
        return _response(damage.summary() | {"blocks": records(damage.table(workspace.survey))})

    @routes.get("/scenario")
    @heavy.working()
    def scenario() -> Response:
        return _response(scenario_losses(*read("scenario")).as_record())

    @routes.get("/recorded")
    @heavy.working()
    def recorded() -> Response:
        return _response(recorded_losses(*read("recorded")).as_record())

    @routes.get("/budget")
    @heavy.working()
    def budget() -> Response:
        return _response(budget_plan(*read("budget")).as_record())

    @routes.get("/plan")
    @heavy.working()
    def plan() -> Response:
        return _response(chosen_plan(*read("plan")).as_record())

    @routes.get("/losses")
    @heavy.working()
    def losses() -> Response:
        return _response(window_losses(*read("losses")).as_record())

    @routes.get("/zones")
    @heavy.working()
    def zones() -> Response:
        return _response(zone_exposure(*read("zones")).as_record())

    @routes.get("/portfolio")
    @heavy.working()
    def buildings() -> Response:
        return _response(whole_record(portfolio(*read("portfolio"))))

    @routes.get("/place")
    def place() -> Response:
        if "q" not in request.args:
            raise InputError("Give the place as q.")
        found = search_places(live.now.workspace, request.args["q"], limit=20)
        matches = localise([each.as_record() for each in found.matches], language_of(request.args))
        return _response({"matches": matches, "ambiguous": found.is_ambiguous})

    @routes.get("/models")
    @unless_light
    def models() -> Response:
        workspace = read("models")[0]
        return _response({"models": [_model_record(workspace, n) for n in workspace.model_names()]})

    @routes.get("/openapi.json")
    def description() -> Response:
        return _response(openapi(live.now.prefix))

    @routes.route("/<path:rest>", methods=["GET"])
    def unknown(rest: str) -> Response:
        return _response({"error": f"The endpoints are {', '.join(_PARAMETERS)}."}, 404)

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return _response({"error": translate(error.message, language_of(request.args))}, 400)

    return routes
