"""Solutions pass, blanks run, and every anticipated slip gets its own diagnosis."""

import re

import nbformat
import pytest
from support import code_cells, run_cells, sources

import qteach as qt
from qteach.exercises.checking import chapters, questions
from qteach.exercises.questions import Number

CHAPTERS = [pytest.param(number, id=f"{number:02}") for number in chapters()]


def verdicts(source, monkeypatch):
    """What each qt.check in a notebook says, in order."""
    said, check = {}, qt.check

    def recording(exercise, answer=None):
        said[exercise] = check(exercise, answer)
        return said[exercise]

    monkeypatch.setattr(qt, "check", recording, raising=False)
    run_cells(code_cells(source))
    return said


@pytest.mark.parametrize("source", sources("solutions"))
def test_every_solution_passes_its_check(source):
    """nbval holds the stored verdicts equal to fresh ones, so the stored ones are read here."""
    asked = []
    for cell in nbformat.read(source.with_suffix(".ipynb"), as_version=4).cells:
        if cell.cell_type == "code" and (
            found := re.findall(r'qt\.check\(\s*"(.*?)"', cell.source)
        ):
            asked += found
            assert cell.outputs[-1].data["text/plain"].startswith("✓"), found
    assert asked == list(questions(int(source.stem[:2])))


@pytest.mark.parametrize("source", sources("exercises"))
def test_blank_exercises_run_to_the_end_unanswered(source, monkeypatch):
    said = verdicts(source, monkeypatch)
    assert list(said) == list(questions(int(source.stem[:2])))
    assert {feedback.status for feedback in said.values()} == {"unanswered"}


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_slip_gets_its_own_diagnosis(chapter):
    for name, question in questions(chapter).items():
        assert qt.check(name, question.expected).correct, name
        for diagnosis, slip in question.slips.items():
            feedback = qt.check(name, slip)
            assert (name, feedback.status, feedback.message) == (name, "wrong", diagnosis)


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_hints_exist_and_no_help_gives_a_number_away(chapter):
    for name, question in questions(chapter).items():
        assert question.hints, name
        if isinstance(question, Number) and not float(question.expected).is_integer():
            for text in (*question.hints, *question.slips):
                quoted = map(float, re.findall(r"\d+\.\d+", text))
                assert not any(question.matches(x, question.expected) for x in quoted), (name, text)
