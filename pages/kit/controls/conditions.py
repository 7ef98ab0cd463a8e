"""When an earthquake strikes, and how ready people are for its fires."""

from typing import Any

from hazard_core.base.text import T
from hazard_core.losses.conditions import HOURS, SEASONS, WIND_M_S
from pages.kit.panel import Panel


def time_control(panel: Panel) -> Any:
    return panel.field(
        "time",
        T("Time of day"),
        T("It decides who is at home, and how many stoves are lit."),
        panel.radio("time", {key: hour.label for key, hour in HOURS.items()}),
    )


def fire_controls(panel: Panel) -> list[Any]:
    return [
        panel.field(
            "season",
            T("Season"),
            T("Winter has about five times summer's fires."),
            panel.radio("season", {key: each.label for key, each in SEASONS.items()}),
        ),
        panel.field(
            "wind",
            T("Wind (m/s)"),
            T("Tokyo's estimate uses 8."),
            panel.slider("wind", 1, fallback=WIND_M_S),
        ),
        panel.field(
            "breakers",
            T("Homes with a seismic breaker (%)"),
            T("It cuts the power when the shaking starts. Tokyo's estimate uses 8.3."),
            panel.slider("breakers", 0.1, scale=100),
        ),
        panel.field(
            "first_aid",
            T("Fires put out at once (%)"),
            T("By the people who are there. Tokyo's estimate uses 36.6."),
            panel.slider("first_aid", 0.1, scale=100),
        ),
    ]
