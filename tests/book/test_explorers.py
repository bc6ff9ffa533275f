"""Every explorer in the book draws at both ends of each of its sliders."""

import pytest
from support import code_cells, run_cells, sources

import qteach as qt


def ends(control):
    if hasattr(control, "options"):
        options = list(control.options)
        return options if isinstance(options[0], str) else [options[0], options[-1]]
    return [control.min, control.max] if hasattr(control, "min") else [False, True]


@pytest.mark.parametrize("source", sources("chapters"))
def test_explorers_work_at_both_ends(source, monkeypatch):
    explore, tried = qt.explore, []

    def trying(function, /, **sliders):
        explorer = explore(function, **sliders)
        for name, control in explorer.sliders.items():
            start, seen = control.value, set()
            for value in ends(control):
                control.value = value
                assert explorer.image.layout.visibility == "visible", explorer.message.value
                seen.add((bytes(explorer.image.value), explorer.message.value))
            assert len(seen) > 1, f"{function.__name__}: {name} changes nothing"
            control.value = start
        tried.append(function)
        return explorer

    monkeypatch.setattr(qt, "explore", trying, raising=False)
    cells = code_cells(source)
    with_sliders = [i for i, cell in enumerate(cells) if "qt.explore(" in cell]
    assert with_sliders, "Every chapter has an explorer."
    run_cells(cells[: with_sliders[-1] + 1])
    assert len(tried) == len(with_sliders)
