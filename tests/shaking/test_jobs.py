import threading

import pytest

from hazard_core.base import jobs
from hazard_core.base.errors import InputError
from hazard_core.base.jobs import Job


def test_a_job_tells_its_progress_and_is_done_once():
    half_done, may_end, runs = threading.Event(), threading.Event(), []

    def work(report):
        runs.append(report(0.5))
        half_done.set()
        may_end.wait(60)
        return "table"

    job = Job(work)
    assert job.peek() is None and half_done.wait(60)
    assert (job.peek(), job.share_done) == (None, 0.5)
    may_end.set()
    assert (job.result(), job.peek(), len(runs)) == ("table", "table", 1)


def test_a_failure_reaches_whoever_looks_next():
    def work(report):
        raise InputError("No block has a position.")

    job = Job(work)
    job.start()
    with pytest.raises(InputError, match="No block"):
        job.peek(60)


def test_work_that_nobody_asks_for_stops_and_can_start_again(monkeypatch):
    monkeypatch.setattr(jobs, "_ABANDONED_AFTER_S", -1)
    job = Job(lambda report: report(0.5) or "table")
    assert job.peek(60) is None
    assert job.result() == "table"
