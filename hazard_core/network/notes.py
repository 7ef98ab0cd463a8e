"""What a reader must know about the damage function and liquefaction behind a network's figures."""

from dataclasses import replace

from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.ground import liquefaction
from hazard_core.ground_motion.measures import SI_PER_PGV
from hazard_core.network.assumptions import DAMAGE_FUNCTIONS, MATERIALS, Assumptions
from hazard_core.network.breaks import BlockResponse
from hazard_core.network.exposure import Exposure
from hazard_core.shaking.shaking import USUAL_MAGNITUDE_MW


def _weak_shaking_note(assumptions: Assumptions, window: BlockResponse) -> str:
    onset_cm_s = DAMAGE_FUNCTIONS["isoyama"].onset_cm_s
    is_weak = window.si_cm_s < onset_cm_s * SI_PER_PGV
    weak = replace(window, breaks_per_km=window.breaks_per_km * is_weak)
    return T(
        "This function has no onset: {share} of the window's damage comes from PGV under "
        "{onset:g} cm/s, where Isoyama's gives none. That part is probably overstated.",
        share=percent(weak.total_breaks(assumptions) / (window.total_breaks(assumptions) or 1)),
        onset=onset_cm_s,
    )


def function_notes(assumptions: Assumptions, window: BlockResponse) -> list[str]:
    if not assumptions.gives_repairs:
        return []
    factors = assumptions.material_factors
    listed = (joined([each.label, f"{factors[key]:g}"]) for key, each in MATERIALS.items())
    return [
        T(
            "This damage function counts repairs. {share} of them are taken as breaks, and the "
            "rest as leaks. Every repair is paid for; only breaks start fires or stop supply.",
            share=percent(assumptions.break_share),
        ),
        _weak_shaking_note(assumptions, window),
        T(
            "Material factors: {factors}. Those that you have not set follow the damage function, "
            "also where a file of format 1 was saved with Isoyama's. Replacement takes every "
            "material of {weak:g} or more.",
            factors=joined(listed, T("; ")),
            weak=assumptions.weak_from_factor,
        ),
    ]


def liquefaction_notes(exposure: Exposure) -> list[str]:
    if not (shares := exposure.liquefaction_shares):
        return []
    rule = T(
        "Where no file states liquefaction, pipes take the partial factor with the chance that "
        "their cell liquefies. Over a window, every earthquake is taken as Mw {magnitude:g} for "
        "this.",
        magnitude=USUAL_MAGNITUDE_MW,
    )
    return [joined([rule, liquefaction.basis_note(shares)]), liquefaction.NOTE]
