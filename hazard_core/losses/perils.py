"""The one list of perils: what each reads of the shaking, and the quantities that it gives."""

from dataclasses import dataclass

from hazard_core.ground import liquefaction


@dataclass(frozen=True)
class Peril:
    """One cause of harm. Its formulas are functions of an `Impact`, in `losses/quantities.py`.

    Each takes a share p of what those before it in `PERILS` have left, so that together they take
    1 − Π(1 − p) and nothing is lost twice. Deaths, yen and needs are sums over them.

    >>> [each.name for each in PERILS if "magnitude_mw" in each.needs]
    ['liquefaction', 'slopes', 'outages']
    """

    name: str
    needs: tuple[str, ...]  # fields of `Shaking`
    gives: tuple[str, ...]  # keys of `QUANTITIES`
    note: str = ""  # what a reader of any loss must be told of it


SLOPES = Peril("slopes", ("intensity", "magnitude_mw"), ("collapsed_by_slopes", "deaths_by_slopes"))
PERILS = (
    Peril(
        "shaking",
        ("intensity",),
        ("deaths_by_collapse", "injured", "seriously_injured"),
    ),
    Peril(
        "liquefaction",
        ("intensity", "magnitude_mw"),
        ("liquefied_share", "collapsed_by_liquefaction", "partly_damaged"),
        liquefaction.NOTE,
    ),
    SLOPES,
    Peril("fire", ("intensity",), ("ignitions", "deaths_by_fire")),
    Peril(
        "outages",
        ("intensity", "pgv_cm_s", "magnitude_mw"),
        ("without_water", "without_power", "gas_shut_off", "without_gas", "lifts_stopped"),
    ),
)
PERIL_NOTES = [each.note for each in PERILS if each.note]
