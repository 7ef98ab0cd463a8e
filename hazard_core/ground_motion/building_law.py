"""The Building Standard Law's spectrum for very rare earthquakes, with a zone factor of 1.

On bedrock it is that of Notification 1461 of 2000, and at the surface it takes the simplified
amplification of Notification 1457. The figures are recalled, not read from the notifications.
"""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.ground_motion.measures import CM_S2_PER_G

_CORNER_S = 0.64
_LONG_PERIOD_FACTORS = {1: 1.35, 2: 2.025, 3: 2.7}
# The law classes ground by its natural period, taken here as that of its top 30 m.
_TYPE_ENDS_S = 0.2, 0.75


def ground_type(vs30_m_s: float) -> int:
    """An estimate: 1 is hard, 2 usual and 3 soft."""
    return 1 + int(np.searchsorted(_TYPE_ENDS_S, 4 * 30 / vs30_m_s))


def law_spectrum_g(periods_s: FloatArray, ground: int | None = None) -> FloatArray:
    """With 5% damping, on ground of that type, or else on bedrock.

    >>> (9.80665 * law_spectrum_g(np.array([0.1, 0.5, 2.0]))).round(2).tolist()
    [6.2, 8.0, 2.56]
    """
    m_s2 = np.minimum(np.minimum(3.2 + 30 * periods_s, 8.0), 5.12 / periods_s)
    if ground == 1:
        m_s2 = m_s2 * np.clip(0.864 / periods_s, _LONG_PERIOD_FACTORS[1], 1.5)
    elif ground:
        m_s2 = m_s2 * np.clip(1.5 * periods_s / _CORNER_S, 1.5, _LONG_PERIOD_FACTORS[ground])
    return 100 * m_s2 / CM_S2_PER_G
