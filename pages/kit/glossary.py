"""One line on each term of the first screen."""

from hazard_core.base.text import T
from hazard_core.ground_motion.measures import JMA_CLASSES
from hazard_core.settings import Settings

HAZARD_CURVE = T(
    "For each strength of shaking, the chance that it comes at least once in the window."
)
BLOCK_RANKS = T(
    "Blocks (chome) from 1 to 5, by how many buildings a hectare are expected to collapse. "
    "Rank 5 is the worst."
)
# After JMA's table of what each class does.
_CLASSES = {
    "3": T("At 3, most people indoors feel it."),
    "4": T("At 4, most people are startled, and hanging things swing widely."),
    "5 lower": T("At 5 lower, dishes and books may fall, and loose furniture may move."),
    "5 upper": T("At 5 upper, walking is hard, and loose furniture may topple."),
    "6 lower": T(
        "At 6 lower it is hard to stand, most loose furniture moves, and "
        "weak wooden houses may lean or fall."
    ),
    "6 upper": T("At 6 upper, people can only crawl, and many weak wooden houses fall."),
    "7": T("At 7, even sound houses may lean, and weak concrete buildings may fall."),
}
_MEASURES = {
    "jma": T("JMA intensity: the strength of shaking at a place, as the news reports it."),
    "pgv": T("Peak ground velocity, which damage to houses and pipes follows."),
    "pga": T("Peak ground acceleration, as a share of gravity."),
    "si": T("Spectral intensity, by which gas networks decide to shut off."),
    "sa": T("How hard a building of that natural period is shaken, as a share of gravity."),
}


def class_meaning(name: str) -> str:
    return _CLASSES.get(name, _MEASURES["jma"])


def level_meaning(settings: Settings) -> str:
    starts = {start: name for name, start in JMA_CLASSES.items()}
    if settings.measure == "jma" and settings.focus_level in starts:
        return class_meaning(starts[settings.focus_level])
    return _MEASURES[settings.measure.kind]
