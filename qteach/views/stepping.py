"""Walk through a run one event at a time."""

import math
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from qteach import arguments
from qteach.display import Table
from qteach.simulation.run import Run, as_run
from qteach.views.live import LivePicture
from qteach.views.moment import Moment, clock
from qteach.views.scene import scene

ROWS = 9


class Stepper(LivePicture):
    """What `stepper` returns. `step` is the row of the event table on show, and can be set."""

    def __init__(self, run: Run, step: int) -> None:
        super().__init__()
        self.run = run
        last = len(run._events) - 1
        self.slider = widgets.IntSlider(max=last, description="event", continuous_update=False)
        self.back = widgets.Button(description="Back", icon="step-backward")
        self.next = widgets.Button(description="Next", icon="step-forward", button_style="primary")
        self.back.on_click(partial(self._move, -1))
        self.next.on_click(partial(self._move, +1))
        self.words, self.tables = widgets.HTML(), widgets.HTML()
        controls = widgets.HBox([self.back, self.next, self.slider])
        self.children = [controls, self.image, self.words, self.tables]
        self.step = step
        self._draw()
        self.slider.observe(self._draw, "value")

    @property
    def step(self) -> int:
        return int(self.slider.value)

    @step.setter
    def step(self, step: int) -> None:
        if arguments.whole("step", step, least=0) > self.slider.max:
            raise ValueError(f"step={step} is past the last event. Give 0 to {self.slider.max}.")
        self.slider.value = step

    def _move(self, by: int, _: Any) -> None:
        self.slider.value += by

    def _draw(self, _: Any = None) -> None:
        moment = Moment.of(self.run, self.step)
        self.back.disabled, self.next.disabled = self.step == 0, self.step == self.slider.max
        self.summary = f"<Stepper at event {self.step}. {moment.sentence}>"
        self.show(scene(self.run.model, moment))
        look = "font-size:1.1em;line-height:1.4;min-height:2.8em;max-width:720px"
        self.words.value = f'<div style="{look}">{escape(moment.sentence)}</div>'
        tables = (
            _future_list(moment),
            _customer_rows(self.run, self.step, moment),
            _event_rows(self.run, self.step),
        )
        look = "display:flex;flex-wrap:wrap;gap:0.5em 2.5em;line-height:1.3;max-width:900px"
        self.tables.value = f'<div style="{look}">{"".join(t.html() for t in tables)}</div>'


def stepper(run: Run, *, step: int = 0) -> Stepper:
    """Move forwards and backwards through the run's events, starting at row `step` of its table.

    It shows the line and the servers, what just happened and why, the future event list, and
    both tables as far as they are known at that point.
    """
    return Stepper(as_run(run), step)


def _future_list(moment: Moment) -> Table:
    rows = [(clock(time), event, str(who)) for time, event, who in moment.future[:ROWS]]
    more = len(moment.future) - ROWS
    notes = [f"and {more:,} more"] if more > 0 else [] if rows else ["Empty: the run is over."]
    return Table("Future event list", ("time", "event", "customer"), rows, "><>", notes)


def _customer_rows(run: Run, step: int, moment: Moment) -> Table:
    """The customers around the one concerned. What has not happened yet is left blank."""
    arrived = int(run._events["arrivals"].iloc[step])
    last = min(arrived, max(moment.customer + ROWS // 2, ROWS))
    shown = run._customers.iloc[max(last - ROWS, 0) : last].drop(columns=["found", "server"])
    rows = []
    for number, row in shown.to_dict("index").items():
        if number in moment.line:
            row.update(start=math.nan, wait=math.nan)
        if number in moment.line or number in moment.serving.values():
            outcome = "waiting" if number in moment.line else "in service"
            row.update(departure=math.nan, response=math.nan, outcome=outcome)
        rows.append([str(number), *map(_cell, row.values())])
    marked = moment.customer - shown.index[0] if rows else None
    return Table("Customer table", ("customer", *shown), rows, ">" * 7 + "<", marked=marked)


def _event_rows(run: Run, step: int) -> Table:
    shown = run._events.iloc[max(step + 1 - ROWS, 0) : step + 1]
    rows = [list(map(_cell, row)) for row in shown.itertuples(index=False)]
    header = [name.replace("_", " ") for name in shown]
    notes = [f"{shown.index[0]:,} earlier rows are not shown."] if shown.index[0] > 1 else []
    align = "><" + ">" * (len(header) - 2)
    return Table("Event table", header, rows, align, notes, marked=len(rows) - 1)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else clock(value)
    return "" if str(value) == "<NA>" else str(value)
