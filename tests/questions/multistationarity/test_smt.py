from itertools import count
from threading import Event
from types import SimpleNamespace

from gcrn_cli.questions.multistationarity import smt


def test_an_attempt_is_interrupted_by_processor_time(monkeypatch):
    monkeypatch.setattr(smt, "time", SimpleNamespace(process_time=count().__next__))
    interrupted = Event()
    with smt.stopped_if_runaway(SimpleNamespace(interrupt=interrupted.set)):
        assert interrupted.wait(60)


def test_waiting_for_a_busy_machine_interrupts_nothing(monkeypatch):
    looked, interrupted = Event(), Event()
    readings = count()

    def stopped_clock():
        if next(readings) > 2:
            looked.set()
        return 0

    monkeypatch.setattr(smt, "time", SimpleNamespace(process_time=stopped_clock))
    monkeypatch.setattr(smt, "RUNAWAY_SECONDS", 1e-9)
    with smt.stopped_if_runaway(SimpleNamespace(interrupt=interrupted.set)):
        assert looked.wait(60)
    assert not interrupted.is_set()
