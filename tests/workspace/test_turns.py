import pytest

from engine.workspace import turns
from engine.workspace.turns import OutOfTime, Queue, Turn


def test_the_line_is_served_in_order():
    queue = Queue(2)
    assert [queue.place(job) for job in "abcde"] == [0, 0, 1, 2, 3]
    queue.leave("d")
    queue.leave("a")
    assert [queue.place(job) for job in "ecb"] == [1, 0, 0]


def test_quick_work_does_not_queue():
    queue = Queue(1)
    queue.place("other")
    Turn(queue, 60).go_on(pytest.fail)
    assert len(queue) == 1


def test_long_work_waits_and_then_has_a_limited_time(monkeypatch):
    monkeypatch.setattr(turns, "_LONG_CPU_S", 0)
    queue, told = Queue(1), []
    queue.place("other")
    turn = Turn(queue, -1)
    turn.go_on(lambda place: told.append(place) or queue.leave("other"))
    assert told == [1]
    with pytest.raises(OutOfTime):
        turn.go_on(pytest.fail)
    turn.end()
    assert len(queue) == 0
