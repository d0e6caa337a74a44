"""A reload takes up only files that have stopped changing. The clock here is the test's own."""

import logging
from types import SimpleNamespace

import pytest

from lexnorm_core.counts.table import Counts
from worker.correcting import corrector as corrector_module
from worker.correcting import reloading
from worker.correcting.corrector import Corrector
from worker.settings.correcting import CorrectorSettings

WHOLE = "Ozempic = semaglutide, Wegovy\nHumira\n"


@pytest.fixture
def watch(write):
    return write("watch.txt", "Ozempic = semaglutide\nEnbrel\n")


@pytest.fixture
def wait(watch, monkeypatch, caplog):
    """Lets some seconds pass for a corrector, and returns the outcomes of its reloads."""
    caplog.set_level(logging.INFO, "worker")
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(reloading, "time", SimpleNamespace(monotonic=lambda: clock.now))
    corrector = Corrector(CorrectorSettings(watch=(watch,)), Counts())

    def let_pass(seconds):
        outcomes = []
        for _ in range(seconds):
            clock.now += 1
            outcomes.append(corrector.reload())
        return list(filter(None, outcomes))

    return let_pass


def test_a_list_that_is_still_being_written_is_not_taken_up(watch, wait, caplog):
    watch.write_text(WHOLE[:26])
    assert wait(9) == []
    watch.write_text(WHOLE[:30])
    assert wait(3) == []
    watch.write_text(WHOLE)
    assert wait(20) == ["done"]
    assert "Added 2 to the watched names: 'Humira', 'Ozempic = Wegovy'" in caplog.messages
    assert "Removed 1 from the watched names: 'Enbrel'" in caplog.messages


def test_a_list_with_no_last_line_break_is_taken_up_in_the_end(watch, wait):
    watch.write_text(WHOLE.strip())
    assert wait(12) == ["done"]


def test_a_list_that_changes_while_it_is_read_is_read_again(watch, wait, monkeypatch, caplog):
    read_options = corrector_module.read_options

    def read_then_finish_writing(settings):
        options = read_options(settings)
        monkeypatch.setattr(corrector_module, "read_options", read_options)
        watch.write_text(WHOLE)
        return options

    monkeypatch.setattr(corrector_module, "read_options", read_then_finish_writing)
    watch.write_text("Ozempic\n")
    assert wait(20) == ["done"]
    assert "Removed 1 from the watched names: 'Enbrel'" in caplog.messages


def test_a_list_that_is_missing_fails_until_it_is_back(watch, wait):
    watch.unlink()
    assert wait(20) == ["failed"]
    watch.write_text(WHOLE)
    assert wait(20) == ["done"]
