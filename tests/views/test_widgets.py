import matplotlib.pyplot as plt
import pytest
from support import replay

import qteach as qt

SHOP = replay([3, 8, 9, 17, 18, 19, 20, 25, 27], [4, 3, 4, 6, 3, 2, 2, 3, 2], capacity=2)


def line(slope=2):
    print(f"slope <{slope}>")
    fig, ax = qt.plot.figure()
    ax.plot([0, 1 / slope])
    return fig


def test_an_explorer_stores_its_picture_and_redraws():
    explorer = qt.explore(line, slope=(0, 5))
    assert "image/png" in explorer._repr_mimebundle_()[0]
    before = bytes(explorer.image.value)
    explorer.sliders["slope"].value = 4
    assert bytes(explorer.image.value) != before
    assert "slope &lt;4&gt;" in explorer.message.value


def test_an_error_from_a_slider_is_shown_and_then_cleared():
    explorer = qt.explore(line, slope=(0, 5))
    explorer.sliders["slope"].value = 0
    assert "ZeroDivisionError" in explorer.message.value
    explorer.sliders["slope"].value = 1
    assert "Error" not in explorer.message.value


def test_pyplot_figures_are_found_and_closed():
    explorer = qt.explore(lambda n: plt.plot(range(n)), n=(2, 9))
    assert bytes(explorer.image.value).startswith(b"\x89PNG")
    assert plt.get_fignums() == []


def test_a_slider_without_an_argument_is_refused():
    with pytest.raises(TypeError, match="Name each slider after an argument"):
        qt.explore(line, slop=(0, 5))


def test_the_stepper_goes_forwards_and_back():
    stepper = qt.stepper(SHOP)
    start = bytes(stepper.image.value), stepper.tables.value
    assert stepper.back.disabled
    stepper.next.click()
    assert "customer 1 arrives" in stepper.words.value
    stepper.back.click()
    assert (bytes(stepper.image.value), stepper.tables.value) == start
    stepper.step = len(SHOP.events) - 1
    assert stepper.next.disabled
    assert "the run is over" in stepper.tables.value


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (2, "At 7, customer 1 leaves, and the server goes idle"),
        (5, "takes customer 3 from the line, who will leave at 15"),
        (9, "customer 6 arrives and is rejected, because the system is full"),
    ],
)
def test_the_stepper_says_what_happened_and_why(step, words):
    assert words in qt.stepper(SHOP, step=step).words.value


def test_the_stepper_marks_both_rows_and_hides_the_future():
    tables = qt.stepper(SHOP, step=4).tables.value
    assert tables.count("aria-current") == 2
    assert ">15<" not in tables
