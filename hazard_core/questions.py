"""Which settings each question takes, for its command and its route alike.

It holds names alone and imports nothing, so that a command starts quickly.
"""

SITE = ("lon", "lat")
WINDOW = ("model", "years", "start", "aperiodicity", "process", "off")
GROUND = ("ground", "ground_type")
SHAKING = ("measure", "levels", *GROUND)
PLACE = ("area", "municipality")
READINESS = ("wind", "breakers", "first_aid")
CONDITIONS = ("time", "season", *READINESS)
RUPTURE = (
    "quake_lon", "quake_lat", "quake_depth", "quake_magnitude", "quake_type",
    "moved_lon", "moved_lat", "moved_depth", "moved_magnitude",
)  # fmt: skip
SCENARIO = ("scenario", *RUPTURE)
BUDGET = ("budget_yen", "aim", "measures", "rebuild_yen", "retrofit_yen", "breaker_yen")
PLAN = ("goal", "quantity", "cut", "plan_years", *BUDGET, "rebuild", "rebuild_share")
_INTENSITY_MODELS = ("law", "combination", "zone_rates", "smooth", "fit_from", "fit_to")
_RANKS = ("pgv", "shaking_sigma", "fragility", "ranks", "mix", "rebuild", "rebuild_share")
_CURVES = (*WINDOW, *SHAKING, "return_period", "spectral_equation", *_INTENSITY_MODELS)

QUESTIONS = {
    "curve": (*SITE, *_CURVES),
    "map": _CURVES,
    "spectrum": (*SITE, *WINDOW, "return_period", "periods", *GROUND, "spectral_equation"),
    "blocks": (*_RANKS, *PLACE, *WINDOW, *SCENARIO, "estimate"),
    "budget": (*BUDGET, "rebuild", "pgv", *PLACE, *WINDOW, *SCENARIO, *CONDITIONS, "estimate"),
    "plan": (*PLAN, *PLACE, *WINDOW, *SCENARIO, *CONDITIONS, "estimate", "shelter_floor"),
    "scenario": (*CONDITIONS, "estimate", "shelter_floor", *PLACE, "model", *RUPTURE, "drill"),
    "recorded": (*CONDITIONS, "shelter_floor", *PLACE, "occurred", "drill"),
    "losses": (*PLACE, *WINDOW, *READINESS, "return_periods", "loss_of", "loss_size"),
    "zones": (*PLACE, "time", "leave_at_once", "arrival_min"),
    "portfolio": (
        *WINDOW, *SHAKING, "return_periods", "event_share", "correlation_km", *SCENARIO, "recorded",
        "facility", "change", "moved_to",
    ),
    "documents": (
        *PLACE,
        "lang",
        *WINDOW,
        *SCENARIO,
        *CONDITIONS,
        *PLAN,
        "shaking",
        "estimate",
        "shelter_floor",
        "leave_at_once",
        "arrival_min",
    ),
    "observed": (*SITE, "years", "law"),
    "pipes": (*WINDOW, "area", "ground_type", *SCENARIO),
}  # fmt: skip
