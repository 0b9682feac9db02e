import asyncio
from itertools import count
from types import SimpleNamespace

import pytest

from curvlab.widgets import background


@pytest.mark.parametrize(("share", "rest"), [(1, 0.001), (0.5, 0.001), (0.2, 0.6)])
def test_work_rests_between_slices_only_on_a_crowded_machine(monkeypatch, share, rest):
    clock, turns = SimpleNamespace(now=0), []
    clock.monotonic, clock.process_time = lambda: clock.now, lambda: share * clock.now
    loop = SimpleNamespace(call_later=lambda *turn: turns.append(turn))
    monkeypatch.setattr(background, "time", clock)
    monkeypatch.setattr(asyncio, "get_running_loop", lambda: loop)
    monkeypatch.setattr(background.Background, "_urgent_until", 0.0)

    background.Background(pytest.fail).start(setattr(clock, "now", 0.03 * n) for n in count(1))
    _, take_turn, work = turns.pop()
    take_turn(work)
    assert [turn[0] for turn in turns] == pytest.approx([rest])
