"""One small log, saved in every way that people save one, must always read the same."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qteach as qt

# Seconds after the first arrival.
ARRIVAL = np.array([0, 75, 210, 255, 600, 630, 915, 1230])
START = np.array([0, 90, 210, 330, 600, 705, 915, 1230])
END = np.array([90, 135, 330, 375, 705, 780, 960, 1380])
ROWS = list(zip(ARRIVAL.tolist(), START.tolist(), END.tolist(), strict=True))
NAMES = ("arrival", "start", "end")
MORNING = dt.datetime(2024, 3, 15, 9, 5)


def at(seconds, first=MORNING):
    return first + dt.timedelta(seconds=seconds)


def sheet(cell=lambda s: s / 60, separator=",", names=NAMES, rows=ROWS):
    lines = [names, *([cell(s) for s in row] for row in rows)]
    return "".join(separator.join(map(str, line)) + "\n" for line in lines)


def read(text, **options):
    return qt.read_log(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def assert_is_the_log(log, per_unit=60):
    table = log.customers
    np.testing.assert_allclose(table["arrival"], ARRIVAL / per_unit, atol=1e-9)
    np.testing.assert_allclose(table["service"], (END - START) / per_unit, atol=1e-9)
    np.testing.assert_allclose(table["wait"], (START - ARRIVAL) / per_unit, atol=1e-9)
    assert set(table["sitting"]) == {1}


def clock(form, first=MORNING):
    return lambda s: f"{at(s, first):{form}}"


def stopwatch(s):
    return f"{s // 60}:{s % 60:02}"


CLEAN = sheet()
HEAD, *BODY = CLEAN.splitlines(keepends=True)
LAYOUTS = {
    "tabs": sheet(separator="\t"),
    "bars": sheet(separator="|"),
    "spaces": sheet(separator="   "),
    "space after comma": sheet(separator=", "),
    "decimal commas": sheet(separator=";").replace(".", ","),
    "decimal commas, tabs": sheet(separator="\t").replace(".", ","),
    "decimal commas, quoted": sheet(lambda s: f'"{s / 60}"'.replace(".", ",")),
    "three decimals": sheet(lambda s: f"{s / 60:.3f}", ";").replace(".", ","),
    "thousands": sheet(lambda s: f'"{990 + s / 60:,.2f}"'),
    "thousands, German": sheet(lambda s: f"{990 + s / 60:_.2f}", ";").translate({46: 44, 95: 46}),
    "separator declared": "sep=;\n" + sheet(separator=";"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "title": "Arrivals at the bank, Monday\n\n" + CLEAN,
    "details above": "Observer,me\nDate,2024-03-15\nStart time,9:00\n,,\n" + CLEAN,
    "two header rows": "Times,,\n" + CLEAN,
    "blank rows": "\n\n" + HEAD + ",,\n" + " \n".join(BODY) + ",,\n,,\n",
    "comments": "# by stopwatch\n" + HEAD + "".join(BODY[:3]) + "# rain\n" + "".join(BODY[3:]),
    "header again": HEAD + "".join(BODY[:4]) + HEAD + "".join(BODY[4:]),
    "totals": sheet(lambda s: f",{s / 60}", "", [",arrival,start,end"]) + "Total,65,68,79\n",
    "names in words": sheet(names=[" Arrival Time ", "SERVICE START", "service_end"]),
    "in, served, out": sheet(clock("%X"), names=["Time in", "Time served", "Time out"]),
    "names in camel case": sheet(names=["arrivalTime", "beginService", "departureTime"]),
    "extra columns": "".join(f"{i or 'no'},{x[:-1]},ok\n" for i, x in enumerate([HEAD, *BODY])),
    "unused rows of a form": CLEAN.replace("\n", ",x\n") + ",,,y\n",
    "reversed": sheet(rows=ROWS[::-1]),
    "shuffled": sheet(rows=[ROWS[i] for i in (3, 0, 6, 1, 7, 5, 2, 4)]),
    "unit in header": sheet(str, names=["arrival (s)", "start [sec]", "end_seconds"]),
    "row of units": sheet(str).replace("\n", "\ns,s,s\n", 1),
    "unit in cells": sheet(lambda s: f"{s // 60} min {s % 60} s"),
    "Unix seconds": sheet(lambda s: 1_700_000_000 + s),
    "Unix with fractions": sheet(lambda s: f"{1_700_000_000 + s}.123"),
    "Unix milliseconds": sheet(lambda s: 1000 * (1_700_000_000 + s)),
    "Excel's day numbers": sheet(lambda s: f"{45_366.375 + s / 86_400:.8f}"),
    "Excel's day fractions": sheet(lambda s: f"{0.375 + s / 86_400:.9f}"),
    "stopwatch, named": sheet(stopwatch, names=[f"{name} (mm:ss)" for name in NAMES]),
    "stopwatch with tenths": sheet(lambda s: stopwatch(s) + ".0"),
    "seconds left off at :00": sheet(clock("%H:%M:%S")).replace(":00,", ","),
    "time zones": sheet(
        lambda s: f"{at(s + 3600 * (s > 500)):%Y-%m-%dT%H:%M:%S}+0{1 + (s > 500)}:00"
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_is_the_log(read(LAYOUTS[layout]))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert_is_the_log(read(sheet(names=["Arrivée", "Début", "Fin"]).encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1251", ["Приход", "Начало", "Конец"]), ("cp932", ["到着", "開始", "終了"])],
)
def test_named_columns_give_away_the_code_page(encoding, names):
    named = dict(zip(NAMES, names, strict=True))
    assert_is_the_log(read(sheet(names=names).encode(encoding), **named))


CLOCKS = ["%H:%M:%S", "%I:%M:%S %p", "%I:%M:%S%p", "%H.%M.%S", "%I.%M.%S %p", "%I:%M:%S"]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d.%m.%y", "%d-%b-%Y", "%a %B %d %Y"]
FIRSTS = [MORNING.replace(hour=h, minute=m) for h, m in [(9, 5), (11, 52), (12, 52), (23, 52)]]


@pytest.mark.parametrize("first", FIRSTS, ids=["morning", "noon", "one", "midnight"])
@pytest.mark.parametrize("form", CLOCKS)
@pytest.mark.parametrize("rows", [ROWS, ROWS[::-1]], ids=["sorted", "reversed"])
def test_clock_times(form, first, rows):
    assert_is_the_log(read(sheet(clock(form, first), rows=rows)))


def test_a_night_shift_that_the_spreadsheet_has_sorted_by_the_clock():
    head, *body = sheet(clock("%H:%M:%S", FIRSTS[-1])).splitlines(keepends=True)
    assert_is_the_log(read(head + "".join(sorted(body))))


@pytest.mark.parametrize("first", FIRSTS[::3], ids=["morning", "midnight"])
@pytest.mark.parametrize("date", DATES)
def test_dates_with_times_and_beside_them(date, first):
    assert_is_the_log(read(sheet(clock(f"{date} %I:%M:%S %p", first))))
    head, *body = sheet(clock("%H:%M:%S", first)).splitlines()
    own = [f"{at(s, first):{date}}" for s in ARRIVAL.tolist()]
    for dates in (own, own[:1] * 8, own[:1] + [""] * 7):  # its own, the shift's, or typed once
        lines = map(",".join, zip(["Date", *dates], [head, *body], strict=True))
        assert_is_the_log(read("\n".join(lines)))


@pytest.mark.parametrize("form", ["%H:%M", "%I:%M %p", "%H.%M", "%Hh%M", "%H%M", "%I:%M"])
def test_clock_times_to_the_minute(form):
    text = sheet(lambda s: f"{at(4 * s):{form}}")
    assert_is_the_log(read(text), per_unit=15)


def test_a_stopwatch_that_passes_24_is_no_clock():
    assert_is_the_log(read(sheet(lambda s: stopwatch(3 * s))), per_unit=20)


@pytest.mark.parametrize("cell", [stopwatch, lambda s: f"0:{stopwatch(s):0>5}", "{} s".format])
def test_durations(cell):
    rows = [(f"{at(a):%X}", cell(s - a), cell(e - s)) for a, s, e in ROWS]
    assert_is_the_log(read(sheet(str, names=["arrival", "wait", "service"], rows=rows)))


@pytest.mark.parametrize(
    "names",
    ["arrival start service", "arrival end service", "arrival wait end", "gap wait service"],
)
def test_any_two_later_times_give_the_rest(names):
    known = {"arrival": ARRIVAL, "start": START, "end": END, "service": END - START}
    known |= {"wait": START - ARRIVAL, "gap": np.diff(ARRIVAL, prepend=-30)}
    assert_is_the_log(qt.read_log(pd.DataFrame({name: known[name] / 60 for name in names.split()})))


@pytest.mark.parametrize(
    "cell",
    [at, lambda s: at(s).time(), lambda s: dt.timedelta(seconds=s), lambda s: s / 60, clock("%X")],
    ids=["datetime", "time", "timedelta", "number", "text"],
)
def test_cells_of_workbooks_and_dataframes(cell):
    rows = [[cell(s) for s in row] for row in ROWS]
    saved = workbook(Notes=[["Read me"], ["Version", 2]], Log=[["The bank"], [], NAMES, *rows])
    assert_is_the_log(read(saved))
    assert_is_the_log(qt.read_log(pd.DataFrame(rows, columns=NAMES)))


def test_a_workbook_with_a_date_column():
    rows = [[MORNING.date(), *(at(s).time() for s in row)] for row in ROWS]
    assert_is_the_log(read(workbook(Log=[["Day", *NAMES], *rows])))


def test_a_path_and_a_unit(tmp_path):
    (path := tmp_path / "bank.tsv").write_text(sheet(clock("%X"), "\t"))
    assert_is_the_log(qt.read_log(str(path), unit="s"), per_unit=1)
    assert_is_the_log(qt.read_log(path, unit="hours"), per_unit=3600)


def test_columns_are_named_loosely_or_by_letter():
    text = sheet(names=["Kam (min)", "Dran", " Weg"])
    assert_is_the_log(read(text, arrival="kam", start="DRAN", end="Weg"))
    assert_is_the_log(read("".join(BODY), arrival="A", start="B", end="C"))


def test_arrivals_alone_and_services_alone():
    for name in ("time\n", "Kunde kommt\n", ""):
        assert read(f"{name}3\n4.5\n9\n").customers["arrival"].tolist() == [0, 1.5, 6]
    assert read("Service\n3\n4,5\n2\n").services.tolist() == [3, 4.5, 2]
    assert read("interarrival time\n3\n4.5\n2\n").gaps.tolist() == [4.5, 2]


def test_a_textbook_table_with_every_column():
    head = "Customer,Time since last arrival,Arrival time,Service time,Time service ends,Idle time"
    table = read(f"{head}\n1,-,0,4,4,0\n2,3,3,1,5,0\n3,6,9,4,13,4").customers
    assert table["wait"].tolist() == [0, 1, 0]


def test_pm_typed_in_one_column_only():
    table = read("arrival,start\n11:58 AM,11:59\n12:50 PM,1:02\n1:05 PM,1:05").customers
    assert table["wait"].tolist() == [1, 12, 0]


def test_it_shows_what_it_took_each_column_for():
    shown = repr(read("Came in,Took,Mood\n9:00:10,1:30,ok\n", arrival="came in", service="took"))
    assert "Came in  arrival   clock times, h:mm:ss" in shown
    assert "Took     service   m:ss" in shown
    assert "not used: 'Mood'" in shown


@pytest.mark.parametrize("mark", ["", "-", "left", "Gave up", "n/a"])
def test_customers_who_left(mark):
    log = read(f"arrival,start,end\n0,0,4\n1,{mark},{mark}\n2,{mark},3.5\n3,4,6\n5,6,\n")
    table = log.customers
    assert table["outcome"].tolist() == ["served", "reneged", "reneged", "served", "unfinished"]
    np.testing.assert_array_equal(table["wait"], [0, np.nan, 1.5, 1, 1])
    assert log.services.tolist() == [4, 2]
    assert "2 customers left unserved: row 3, row 4" in repr(log)


def test_an_outcome_column():
    log = read("arrival,end,served?\n0,4,yes\n1,2,No\n")
    assert log.customers["outcome"].tolist() == ["served", "reneged"]


def two_sittings(second, cell):
    return [[cell(s + shift) for s in row] for shift in (0, second) for row in ROWS]


DAY = 86_400
TWO_DAYS = two_sittings(DAY, clock("%X"))
SITTINGS = {
    "dates": sheet(str, rows=two_sittings(DAY, clock("%Y-%m-%d %X"))),
    "lunch break": sheet(str, rows=two_sittings(3 * 3600, clock("%X"))),
    "bare numbers": sheet(str, rows=two_sittings(DAY, lambda s: s / 60)),
    "blank row": sheet(str, rows=[*TWO_DAYS[:8], [], *TWO_DAYS[8:]]),
    "headings": sheet(str, rows=[["Monday"], *TWO_DAYS[:8], ["Tuesday"], *TWO_DAYS[8:]]),
    "weekdays": sheet(
        str, ",", ["Day", *NAMES], [[("Mon", "Tue")[i // 8], *r] for i, r in enumerate(TWO_DAYS)]
    ),
    "day numbers": sheet(
        str, ",", ["Day", *NAMES], [[d, *(s / 60 for s in r)] for r in ROWS for d in (2, 1)]
    ),
    "sheets": workbook(Monday=[NAMES, *TWO_DAYS[:8]], Tuesday=[NAMES, *TWO_DAYS[8:]]),
}


@pytest.mark.parametrize("form", SITTINGS)
def test_the_pause_between_sittings_is_no_gap(form):
    log, once = read(SITTINGS[form]), read(CLEAN)
    assert log.customers["sitting"].tolist() == [1] * 8 + [2] * 8
    assert log.customers["arrival"].is_monotonic_increasing
    np.testing.assert_allclose(log.gaps, np.tile(once.gaps, 2))
    assert log.measures().as_dict() == pytest.approx(once.measures().as_dict())
    assert log.measures().distribution == pytest.approx(once.measures().distribution)
    assert log.replay().measures().as_dict() == pytest.approx(once.measures().as_dict())


def test_short_nights_are_pauses_but_a_slow_steady_trickle_has_none():
    minutes = np.cumsum(qt.Exponential(mean=30).sample(1000, seed=1))
    stamps = pd.Timestamp("2024-03-01") + pd.to_timedelta(minutes.round(), "min")
    assert qt.read_log(pd.DataFrame({"arrival": stamps})).customers["sitting"].max() == 1
    shop = stamps[(stamps.hour >= 6) & (stamps.hour < 23)]
    assert qt.read_log(shop.to_frame()).customers["sitting"].max() == len(set(shop.date))


def test_pause_overrules_the_guess():
    assert len(read(SITTINGS["lunch break"], pause=np.inf).gaps) == 15
    assert read(CLEAN, pause=5.5).customers["sitting"].tolist() == [1] * 4 + [2] * 4


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.integers(1, 3), st.integers(0, DAY), st.sampled_from(CLOCKS[:5]))
def test_a_simulated_shift_survives_the_round_trip(seed, servers, opening, form):
    seconds = qt.Discrete(np.arange(1, 121), np.full(120, 1 / 120))
    run = qt.simulate(qt.Queue(seconds, seconds, servers=servers), customers=40, seed=seed)
    truth = run.customers
    rows = (truth[["arrival", "start", "departure"]].to_numpy() + opening).tolist()
    table = read(sheet(clock(form), rows=rows), unit="seconds").customers
    assert table["wait"].tolist() == truth["wait"].tolist()
    assert table["arrival"].tolist() == (truth["arrival"] - truth["arrival"][1]).tolist()
