import pytest

import qteach as qt


def test_order_is_time_then_priority_then_scheduling():
    loop, log = qt.EventLoop(), []
    for name, time, priority in [("d", 2, 0), ("b", 1, 1), ("c", 1, 1), ("a", 1, 0)]:
        loop.at(time, log.append, name, priority=priority)
    loop.run()
    assert ("".join(log), loop.now) == ("abcd", 2)


def test_a_run_can_be_continued_and_an_event_withdrawn():
    loop, log = qt.EventLoop(), []
    events = [loop.at(time, log.append, time) for time in (1, 2, 3, 4)]
    loop.run(until=2.5)
    assert (log, loop.now) == ([1, 2], 2.5)
    loop.cancel(events[0])
    loop.cancel(events[3])
    loop.run()
    assert (log, loop.now) == ([1, 2, 3], 3)


@pytest.mark.parametrize(
    ("delay", "until", "message"), [(1, None, "no way to stop"), (0, 5, "cannot advance")]
)
def test_nothing_hangs(delay, until, message):
    loop = qt.EventLoop()

    def again():
        loop.after(delay, again)

    again()
    with pytest.raises(ValueError, match=message):
        loop.run(until, limit=1000)


def test_the_past_and_a_called_function_are_refused():
    loop = qt.EventLoop()
    with pytest.raises(ValueError, match="has not passed"):
        loop.after(-1, print)
    with pytest.raises(TypeError, match="Pass the function"):
        loop.after(1, None)
