"""A control for each of the network's assumptions."""

from typing import Any

from dash import html

from hazard_core.base.text import T
from hazard_core.network.assumptions import MATERIALS, REPAIR_FACTORS, default_factors
from pages.kit import parts
from pages.kit.panel import Panel

_MYEN, _YEN, _SHARE, _FACTOR = T("million yen"), T("yen"), T("0 to 1"), "×"
# Label, unit and explanation.
ASSUMPTIONS: dict[str, tuple[str, str, str]] = {
    "damage_coefficient": (T("Coefficient"), "c", T("Breaks a km = c × (PGV − v)^n.")),
    "damage_onset_cm_s": (T("Onset"), "v, cm/s", T("Weaker shaking breaks nothing.")),
    "damage_exponent": (T("Exponent"), "n", T("How steeply damage grows.")),
    "damage_scale": (T("Damage scale"), _FACTOR, T("Multiplies every count of breaks.")),
    "break_share": (T("Breaks among repairs"), _SHARE, T("The rest are leaks. Hazus takes 0.2.")),
    "partial_liquefaction": (
        T("Partial liquefaction"),
        _FACTOR,
        T("Where the file says so, or as the ground liquefies."),
    ),
    "total_liquefaction": (T("Total liquefaction"), _FACTOR, T("Only where the file says so.")),
    "weak_from_factor": (
        T("Weak pipes"),
        _FACTOR,
        T("Materials of this factor or more are replaced."),
    ),
    "repair_myen": (T("Repair"), _MYEN, T("For each break or leak.")),
    "customers_per_km": (T("Customers"), T("a km"), T("On each km of pipe.")),
    "stop_breaks_per_km": (
        T("Damage that stops supply"),
        T("a km"),
        T("Breaks that force a block to stop anyway."),
    ),
    "restoration_yen": (T("Restoration work"), _YEN, T("For each customer of a stopped block.")),
    "outage_days": (T("Outage"), T("days"), T("Until a stopped block has gas again.")),
    "daily_sales_yen": (T("Sales"), _YEN, T("A day, for each customer.")),
    "fire_chance": (T("Chance of fire"), _SHARE, T("For each break, while gas flows.")),
    "fire_myen": (T("Loss in a fire"), _MYEN, T("With its spread and casualties.")),
    "replacement_myen_per_km": (T("Replacement"), _MYEN, T("For each km, in polyethylene.")),
    "regulators": (
        T("District regulators"),
        T("count"),
        T("Empty means 3,700 for each 40,000 km."),
    ),
    "sensor_myen": (T("Sensor"), _MYEN, T("For each regulator.")),
    "remote_myen": (T("Remote shut-off"), _MYEN, T("For each regulator, on top of its sensor.")),
    "upkeep_share": (
        T("Upkeep and renewal"),
        _SHARE,
        T("A year, as a share of the equipment's price."),
    ),
    "sensor_reach": (
        T("Reach of sensors"),
        _SHARE,
        T("The share of a block's gas that they stop."),
    ),
    "remote_reach": (
        T("Reach with remote shut-off"),
        _SHARE,
        T("It closes the regulators that did not trip."),
    ),
    "reopening_yen": (T("Reopening"), _YEN, T("For each customer, after a needless shut-off.")),
    "needless_days": (
        T("Needless outage"),
        T("days"),
        T("Without gas, after a needless shut-off."),
    ),
}
LABELS = {key: each[0] for key, each in ASSUMPTIONS.items()} | {
    "threshold_cm_s": T("Shut-off threshold (SI, cm/s)"),
    "discount_rate": T("Discount rate"),
}
_FUNCTIONS = {
    "isoyama": T("Isoyama (water pipes)"),
    "ala": T("ALA (water pipes)"),
    "hazus": T("Hazus (water pipes)"),
    "custom": T("My own"),
}
_GIVES_REPAIRS = "|".join(REPAIR_FACTORS)
_SHOWN_WHEN = {
    **dict.fromkeys(
        ("damage_coefficient", "damage_onset_cm_s", "damage_exponent"), "damage_function=custom"
    ),
    "break_share": f"damage_function={_GIVES_REPAIRS}",
}


def main_controls(panel: Panel) -> list[Any]:
    return [
        panel.field(
            "threshold_cm_s",
            LABELS["threshold_cm_s"],
            T("A block shuts off at this mean shaking."),
            panel.slider("threshold_cm_s", 5, (10, 150)),
        ),
        panel.field(
            "discount_rate",
            T("Discount rate (%)"),
            T("Later losses and costs count for less."),
            panel.slider("discount_rate", 0.5, (0, 10), 100),
            when="tab!=scenario",
        ),
        panel.field(
            "replaced_share",
            T("Share replaced (%)"),
            T("Of the weak pipes, worst blocks first."),
            panel.slider("replaced_share", 5, scale=100),
            when="tab=measures",
        ),
    ]


def assumption_controls(panel: Panel, own_materials: list[str]) -> list[Any]:
    function = panel.field(
        "damage_function",
        T("Damage function"),
        T("ALA and Hazus count repairs, and have their own material factors."),
        panel.dropdown("damage_function", _FUNCTIONS),
    )
    entries = [
        panel.field(
            key,
            label,
            help_line,
            panel.entry(key, unit),
            when=_SHOWN_WHEN.get(key),
        )
        for key, (label, unit, help_line) in ASSUMPTIONS.items()
    ]
    factors = [
        _material_factors(panel, name, own_materials) for name in ("isoyama", *REPAIR_FACTORS)
    ]
    return [parts.row(function, *entries, class_name="tools grid"), *factors]


def _material_factors(panel: Panel, function: str, own_materials: list[str]) -> html.Fieldset:
    """One set for each damage function, since what an unset factor shows differs."""
    materials: dict[str, tuple[str, Any]] = {name: (name, "") for name in own_materials}
    materials |= {
        key: (MATERIALS[key].label, own) for key, own in default_factors(function).items()
    }
    factors = [
        html.Div(
            [html.Span(label), panel.part("materials", key, (factor,), 0, label)], className="entry"
        )
        for key, (label, factor) in materials.items()
    ]
    has_own = function in REPAIR_FACTORS
    return panel.field(
        f"materials-{function}" if has_own else "materials",
        T("Material factors"),
        T("Each multiplies the damage function."),
        parts.row(*factors, class_name="tools"),
        when=f"damage_function={function}" if has_own else f"damage_function!={_GIVES_REPAIRS}",
    )
