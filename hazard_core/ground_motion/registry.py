"""The ground-motion models that a model file can name."""

from typing import Annotated, Literal

from pydantic import Field

from hazard_core.base.text import T
from hazard_core.ground_motion.bakun import Bakun2005
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.morikawa_fujiwara import MorikawaFujiwara2013
from hazard_core.ground_motion.sadigh import Sadigh1997
from hazard_core.ground_motion.shabestari_yamazaki import ShabestariYamazaki1999
from hazard_core.ground_motion.si_midorikawa import SiMidorikawa1999
from hazard_core.ground_motion.zhao import Zhao2006

AnyGroundMotion = Annotated[
    SiMidorikawa1999
    | ShabestariYamazaki1999
    | MorikawaFujiwara2013
    | Zhao2006
    | Bakun2005
    | Sadigh1997,
    Field(discriminator="model"),
]
SpectralMotion = Annotated[MorikawaFujiwara2013 | Zhao2006, Field(discriminator="model")]
SpectralEquation = Literal["morikawa-fujiwara-2013", "zhao-2006"]
EQUATION_TITLES: dict[SpectralEquation, str] = {
    "morikawa-fujiwara-2013": T("Morikawa & Fujiwara (2013)"),
    "zhao-2006": T("Zhao et al. (2006)"),
}

# As NIED uses it for its maps of response spectra.
NATIONAL_SPECTRA = MorikawaFujiwara2013(
    bedrock_vs30_m_s=400,
    sigma="national",
    anomalous_intensity="north-east-ramp",
    site_sediments=True,
)


def spectral_equation(name: SpectralEquation, like: GroundMotion) -> GroundMotion:
    """That equation, on another's bedrock and with its truncation and reach."""
    kept = {"bedrock_vs30_m_s", "truncation", "truncation_sigmas", "max_distance_km"}
    chosen = NATIONAL_SPECTRA if name == NATIONAL_SPECTRA.model else Zhao2006()
    return like if like.model == name else chosen.model_copy(update=like.model_dump(include=kept))
