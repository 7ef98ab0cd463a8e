"""The ground-motion models that a model file can name."""

from typing import Annotated

from pydantic import Field

from hazard_core.ground_motion.bakun import Bakun2005
from hazard_core.ground_motion.morikawa_fujiwara import MorikawaFujiwara2013
from hazard_core.ground_motion.sadigh import Sadigh1997
from hazard_core.ground_motion.shabestari_yamazaki import ShabestariYamazaki1999
from hazard_core.ground_motion.si_midorikawa import SiMidorikawa1999

AnyGroundMotion = Annotated[
    SiMidorikawa1999 | ShabestariYamazaki1999 | MorikawaFujiwara2013 | Bakun2005 | Sadigh1997,
    Field(discriminator="model"),
]
