"""The five studies' published figures, each beside the same figure computed here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from hazard_core.answers import history
from hazard_core.answers.blocks import block_damage
from hazard_core.answers.models import bayesian
from hazard_core.answers.network import PUBLISHED_BREAKS, network_risk
from hazard_core.answers.observed import observed_cell
from hazard_core.answers.outlook import tokyo_outlook
from hazard_core.answers.site import site_hazard
from hazard_core.base.text import T, from_data
from hazard_core.blocks.regression import PUBLISHED, SOFT_GROUND_FROM
from hazard_core.intensity.bayesian import distance_shares
from hazard_core.intensity.cities import STEIN_CITIES, TSAPANOS_CITIES, table_3, tsapanos_points
from hazard_core.intensity.model import CLASS_STARTS, CLASSES
from hazard_core.network.measures import MEASURE_LABELS
from hazard_core.seismicity import outlook
from hazard_core.seismicity.frequency import corridor_rates, published_law
from hazard_core.seismicity.history import intensity_bias_km
from hazard_core.seismicity.moment import accumulation_rate
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

Status = Literal["reproduced", "differs", "calibrated", "input-lost"]
TOLERANCE = 0.05
STUDIES = {
    "tokyo-gas": T("Tokyo Gas"),
    "block-survey": T("Block survey"),
    "stein": T("Stein 2006"),
    "grunewald": T("Grunewald 2006"),
    "tsapanos": T("Tsapanos 2002"),
}
TOKYO_GAS_CASE = {"model": "tokyo-gas", "start": 2001, "years": 100}


@dataclass(frozen=True)
class Check:
    study: str
    quantity: str
    published: float
    computed: float
    status: Status
    reason: str


Row = tuple[str, float, float, Status, str]


def _compared(quantity: str, published: float, computed: float, reason: str = "") -> Row:
    """`reason` is shown if the two are more than `TOLERANCE` apart."""
    if abs(computed / published - 1) <= TOLERANCE:
        return quantity, published, computed, "reproduced", ""
    return quantity, published, computed, "differs", reason or T("The cause is not known.")


def _tokyo_gas(workspace: Workspace) -> Iterator[Row]:
    case = Settings.parse({**TOKYO_GAS_CASE, "lon": 139.758, "lat": 35.655, "measure": "si"})
    (trend,) = (each for each in workspace.model(case.model).sources if each.family == "trend")
    rate = trend.count(case.window).mean / case.years
    yield _compared(T("Trend events a year, 2001–2100"), 0.075, rate)
    lost = T("The geometry, the zones' rates, the scatter and the amplification map are lost.")
    for ground, where, chances in (
        ("bedrock", T("on bedrock"), (0.14, 0.013)),
        ("surface", T("at the surface"), (0.81, 0.29)),
    ):
        curve = site_hazard(workspace, case.replace(ground=ground), (30, 60)).curve
        for level, chance, own in zip(curve.levels, chances, curve.probability, strict=True):
            quantity = T(
                "Head office: chance of SI {level:g} cm/s {where} in 100 years",
                level=level,
                where=where,
            )
            yield quantity, chance, own, "input-lost", lost

    risk = network_risk(workspace.without("pipes"), case)
    copied = T("The estimated network is given this figure.")
    yield T("Length of pipe (km)"), 40_000, risk.appraisal.length_km.sum(), "calibrated", copied
    yield T("District regulators"), 3700, risk.appraisal.regulators, "calibrated", copied
    lost = T("The network, its damage function and all costs are lost; ours are estimates.")
    for years, breaks in PUBLISHED_BREAKS.items():
        own = risk.breaks(risk.in_window(case.replace(years=years).window, None))
        yield (
            T("Pipe breaks in {years} years, by eq. 5", years=years),
            breaks,
            own,
            "input-lost",
            lost,
        )
    for measure, side in zip(
        risk.appraisal.measures, (T("under"), T("over"), T("over")), strict=False
    ):
        quantity = T(
            "{measure}: loss avoided over cost (published only as {side} 1)",
            measure=MEASURE_LABELS[measure.name],
            side=side,
        )
        yield quantity, 1, measure.ratio, "input-lost", lost


def _block_survey(workspace: Workspace) -> Iterator[Row]:
    case, workspace = Settings(shaking="uniform"), workspace.without("inventory")
    damage = block_damage(workspace, case)
    blocks = damage.blocks
    counts = (
        (T("Blocks"), 5133, len(blocks)),
        (
            T("Blocks with amplification 2.0 or more"),
            1557,
            (blocks.amplification >= SOFT_GROUND_FROM).sum(),
        ),
    )
    for quantity, published, own in counts:
        if blocks.basis == "official":
            yield (
                quantity,
                published,
                own,
                "differs",
                T("The paper used the 7th survey, not this one."),
            )
        else:
            yield (
                quantity,
                published,
                own,
                "input-lost",
                T("From the estimated blocks: no survey is loaded."),
            )
    if blocks.basis == "official":
        same = (damage.ranks == blocks.table["official_rank"]).mean()
        reason = T("The stock is inferred from the list, so the ranks match by construction.")
        yield T("Share of blocks with the city's rank at 30 cm/s"), 1, same, "calibrated", reason
    example = case.replace(example=True)
    fits = block_damage(workspace.for_view(example), example).regression().fits
    lost = T("The city's building counts are not at hand; this is fitted to the made-up example.")
    grounds = ("soft", T("soft ground")), ("firm", T("firm ground"))
    for (key, ground), coefficient in zip(grounds, PUBLISHED["wood_to1970"], strict=True):
        quantity = T("Table 2: coefficient of the oldest wooden class, {ground}", ground=ground)
        yield quantity, coefficient or 0, fits[key].coefficients["wood_to1970"], "input-lost", lost


def _stein(workspace: Workspace) -> Iterator[Row]:
    case = Settings(start=2006)
    result = tokyo_outlook(workspace.without("terraces"), case)
    rates = corridor_rates(history.instrumental(workspace, case), np.array([7.1]))[:, 0]
    yield (
        T("Ansei-Edo type, Poisson, 30 years, from 1,000 catalogues"),
        0.2,
        outlook.from_rates(rates, 30).best,
        "input-lost",
        T("The corridor's outline and the events' location contours are lost."),
    )
    yield (
        T("Taisho type, Poisson, 30 years"),
        0.11,
        float(published_law().untapered.probability(np.array(7.9), 30)),
        "calibrated",
        T("The law's a is set from Grunewald's 57% for M 7."),
    )
    either = result.poisson[2]
    yield _compared(T("Either type, from Table 2's own two chances"), 0.29, either.best)
    rounding = T("The paper rounds up, and quotes both $12 and $13 billion.")
    yield _compared(T("Annual probability"), 0.012, result.annual[0], rounding)
    yield _compared(
        T("Annual probable loss ($ billion)"), 13, case.loss * result.annual[0], rounding
    )
    fit, exact = (
        result.fit,
        T("Ours is from the exact likelihood on the paper's grid; the paper's is from sampling."),
    )
    yield _compared(T("Taisho interval (years)"), 403, fit.mean_interval_years, exact)
    yield _compared(T("Its standard deviation (years)"), 66, fit.interval_sigma_years, exact)
    yield _compared(T("Taisho aperiodicity"), 0.28, fit.mean_aperiodicity, exact)
    bound = T("The published figure bounds the main peak of the spread; ours is its mean.")
    yield _compared(T("Taisho type, renewal, 2006–2035"), 0.005, result.renewal[1].best, bound)
    for slip_m, years in ((3, 50), (8, 150)):
        quantity = T("Ansei-Edo interval for {slip} m of slip (years)", slip=slip_m)
        own = outlook.interval_from_slip(slip_m, case.slip_rate)
        yield _compared(quantity, years, own, T("The paper rounds to 50 years."))
    yield (
        T("Ansei-Edo type, renewal, 2006–2035 (published as a lower bound)"),
        0.35,
        result.renewal[0].best,
        "input-lost",
        T("The paper gives no aperiodicity; 0.5 is assumed."),
    )
    lost = T("The paper's 400 years of observations are not at hand; the archive has one century.")
    for city, (chance, lon, lat) in STEIN_CITIES.items():
        own = observed_cell(workspace, case.replace(lon=lon, lat=lat)).chances()[-1]
        quantity = T("{city}: intensity 6 in 30 years, from observations", city=from_data(city))
        yield quantity, chance, own, "input-lost", lost


def _grunewald(workspace: Workspace) -> Iterator[Row]:
    case, law = Settings(), published_law()
    set_from = T("The law's a is set from Grunewald's 57% for M 7.")
    for magnitude, chance in ((7.0, 0.57), (7.9, 0.08)):
        quantity = T("M {magnitude:.1f} or more in 30 years, published law", magnitude=magnitude)
        yield (
            quantity,
            chance,
            float(law.probability(np.array(magnitude), 30)),
            "calibrated",
            set_from,
        )
    fitted = history.frequency(workspace, case).least_squares
    lost = T(
        "The area's outline and Utsu's catalogue are lost. Ours is from {source}.",
        source=history.instrumental(workspace, case).source,
    )
    yield T("b-value, refitted"), 0.96, fitted.b, "input-lost", lost
    yield T("Corner magnitude, refitted"), 8.4, fitted.corner, "input-lost", lost
    yield (
        T("M 7.0 or more in 30 years, refitted"),
        0.57,
        float(fitted.probability(np.array(7.0), 30)),
        "input-lost",
        lost,
    )
    balance = history.moment(workspace, case)
    ranges = T(
        "The paper's magnitude distributions are lost; ours come from Table 2's rounded ranges."
    )
    low, high = balance.likely_range
    yield _compared(T("Moment of 1649–1884, peak (dyne cm)"), 2.85e28, balance.peak, ranges)
    yield _compared(T("Its 67% range, low end (dyne cm)"), 2.41e28, low, ranges)
    yield _compared(T("Its 67% range, high end (dyne cm)"), 3.50e28, high, ranges)
    yield T("Moment below M 6.7 (dyne cm)"), 4.76e27, balance.small, "input-lost", lost
    yield (
        T("Moment released a year (dyne cm)"),
        1.35e26,
        balance.rate_per_year(balance.peak),
        "input-lost",
        lost,
    )
    yield _compared(T("Moment accumulated a year (dyne cm)"), 1.33e26, accumulation_rate()[0])
    rows = T("Table 3 has 21 rows with these means; the text speaks of 20.")
    west_km, north_km = intensity_bias_km()
    yield _compared(T("Intensity centres lie west by (km)"), 20.5, west_km, rows)
    yield _compared(T("Intensity centres lie north by (km)"), 16.0, north_km, rows)


def _tsapanos(workspace: Workspace) -> Iterator[Row]:
    model = bayesian(workspace, Settings(combination="published"))
    shares, published = distance_shares(tsapanos_points()), table_3()
    computed = {
        years: -np.expm1(model.combine(shares, years, np.array(CLASS_STARTS)).sum(axis=0))
        for years in published
    }
    lost, cities = T("The zones' outlines and the prior are lost."), list(TSAPANOS_CITIES)
    for (city, intensity), chances in published.iterrows():
        for years, chance in chances.dropna().items():
            quantity = T(
                "Table III: {city}, intensity {intensity} in {years} years",
                city=from_data(city),
                intensity=intensity,
                years=years,
            )
            yield (
                quantity,
                chance,
                computed[years][cities.index(city), CLASSES.index(intensity)],
                "input-lost",
                lost,
            )


_ROWS: dict[str, Callable[[Workspace], Iterator[Row]]] = dict(
    zip(STUDIES, (_tokyo_gas, _block_survey, _stein, _grunewald, _tsapanos), strict=True)
)


@lru_cache(maxsize=10)
def reproduce_study(workspace: Workspace, study: str) -> list[Check]:
    rows = _ROWS[study](workspace.without("catalogue", "model"))
    return [
        Check(study, name, float(published), float(own), status, reason)
        for name, published, own, status, reason in rows
    ]


def reproduce_all(workspace: Workspace) -> list[Check]:
    """Every published figure of the five studies, beside ours and in the study's own unit.

    Each check has a `study`, `quantity`, `published`, `computed`, `status` and `reason`.

    >>> len({check.study for check in reproduce_all(Workspace())})
    5
    """
    return [check for study in STUDIES for check in reproduce_study(workspace, study)]
