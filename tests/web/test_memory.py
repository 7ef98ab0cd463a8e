import numpy as np

from hazard_core.base.cache import Latest, drop_idle, keep_latest


def test_only_idle_results_that_may_be_dropped_are_made_again():
    kept, droppable = (keep_latest(1, may_drop)(object) for may_drop in (False, True))
    first = kept(), droppable()
    drop_idle(3600)
    assert (kept(), droppable()) == first
    drop_idle(0)
    assert kept() is first[0] and droppable() is not first[1]


def test_arrays_are_kept_within_their_bytes():
    latest, made = Latest(100, max_bytes=2_000), []
    for key in "abcba":
        latest.get(key, lambda key=key: made.append(key) or np.zeros(100))
    assert made == list("abca")
