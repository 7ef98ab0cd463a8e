"""The model that the settings name, whether it has sources or comes from intensities."""

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, from_data, joined
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import Measure
from hazard_core.intensity.bayesian import BayesianModel, bayesian_model
from hazard_core.intensity.decay import Decay, fit_decay, shipped_decay
from hazard_core.intensity.model import TITLES, IntensityModel
from hazard_core.intensity.observed import observed_model
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.national import JSHIS

NATIONAL = "national"
Model = SourceModel | IntensityModel
LAWS = {"poisson": T("Poisson"), "bpt": T("BPT"), "lognormal": T("Lognormal")}


def _decay(workspace: Workspace, settings: Settings) -> Decay:
    archive = workspace.archive
    if settings.fit_from is None and settings.fit_to is None:
        try:
            return fit_decay(archive) if archive else shipped_decay()
        except InputError:
            return shipped_decay()  # the archive's years do not hold Table I's earthquakes
    try:
        if archive is None:
            raise InputError(
                "Fitting to a period needs the JMA archive. `tokyo-hazard fetch jma` gets it."
            )
        first, last = settings.fit_from or archive.years[0], settings.fit_to or archive.years[-1]
        return fit_decay(archive, (int(first), int(last)))
    except InputError as error:
        raise SettingError(error.message, "fit_from", "fit_to") from None


def bayesian(workspace: Workspace, settings: Settings) -> BayesianModel:
    return bayesian_model(
        _decay(workspace, settings), settings.smooth, settings.combination, settings.zone_rates
    )


def measured_model(workspace: Workspace, settings: Settings) -> SourceModel:
    """With the ground motion that gives the settings' measure."""
    model = workspace.model(settings.model)
    try:
        return model.for_measure(settings.measure, settings.spectral_equation)
    except InputError as error:
        raise SettingError(error.message, "measure") from None


def ground_factors(
    workspace: Workspace,
    motion: GroundMotion,
    measure: Measure,
    sites: Points,
    pgv_amplification: FloatArray,
) -> tuple[FloatArray, list[str]]:
    """`GroundMotion.amplification` on the sites' own sediments, and notices of those."""
    if not (measure.period_s and motion.uses_sediments):
        return motion.amplification(measure, pgv_amplification), []
    sediments = workspace.sediments(sites)
    return motion.amplification(measure, pgv_amplification, sediments.depth_m), sediments.notices


def chosen_model(workspace: Workspace, settings: Settings) -> Model:
    if settings.model not in TITLES:
        return measured_model(workspace, settings)
    if (settings.measure, settings.ground, settings.off) != ("jma", "surface", ()):
        problem = T(
            "The model {name} gives only JMA intensity at the surface, and has no source families "
            "to switch off.",
            name=TITLES[settings.model],
        )
        raise SettingError(problem, "measure", "level", "ground", "off")
    if settings.model == "observed":
        return observed_model(workspace.archive, settings.law)
    return bayesian(workspace, settings)


def government_model(workspace: Workspace, site: Points) -> str:
    """The name of the model that stands for the government's: `jshis` only where it is whole."""
    has_files = JSHIS in workspace.source_model_names()
    return JSHIS if has_files and not workspace.model(JSHIS).gaps_at(site) else NATIONAL


def model_titles(workspace: Workspace) -> dict[str, str]:
    names = workspace.source_model_names()
    return {name: from_data(workspace.model(name).title or name) for name in names} | TITLES


def describe_model(model: Model, settings: Settings) -> str:
    """The model, and each of the settings that departs from it."""
    if isinstance(model, IntensityModel):
        return model.title
    title = model.shown_title
    if settings.process:
        title = T("{title}, {law} recurrence", title=title, law=LAWS[settings.process])
    if settings.aperiodicity and settings.process != "poisson":
        title = T("{title}, aperiodicity {value:g}", title=title, value=settings.aperiodicity)
    if settings.off:
        labels = model.family_labels()
        families = joined((from_data(labels.get(key, key)) for key in settings.off), T(", "))
        title = T("{title}, without {families}", title=title, families=families)
    return title


def model_notices(model: Model, settings: Settings) -> list[str]:
    if isinstance(model, SourceModel):
        notes = dict.fromkeys(map(from_data, (*model.gaps_at(settings.site), *model.notes)))
        return [*notes, *model.ground_motion.assumptions(settings.measure)]
    notices = list(model.notices)
    if settings.aperiodicity or settings.process in ("bpt", "lognormal"):
        notices.append(
            T("This model is time-averaged: the recurrence law and aperiodicity have no effect.")
        )
    return notices
