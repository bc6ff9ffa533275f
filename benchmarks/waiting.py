"""How long a reader waits: for the import, for a chapter, and for a slider's new picture.

    python benchmarks/waiting.py [start of a chapter's name]

Each control is moved to both ends and to the middle, with the others at rest. A redraw is timed in
the kernel, from the new value to the finished PNG; sending it to the browser is not included.
"""

import compileall
import contextlib
import io
import os
import runpy
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import nbclient
import nbformat

import qteach as qt

CHAPTERS = Path(__file__).resolve().parent.parent / "chapters"


def import_time(statement: str) -> float:
    script = f"import time; t = time.perf_counter(); {statement}; print(time.perf_counter() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(15))


def settings(control: Any) -> list[Any]:
    if hasattr(control, "options"):
        return [control.options[i] for i in (0, len(control.options) // 2, -1)]
    if hasattr(control, "min"):
        return [control.min, type(control.min)((control.min + control.max) / 2), control.max]
    return [False, True]


def redraws(explorer: Any) -> list[float]:
    times = []
    for control in explorer.sliders.values():
        for value in [*settings(control), control.value]:
            if value != control.value:
                began = time.perf_counter()
                control.value = value
                times.append(time.perf_counter() - began)
    return times


def chapter(source: Path) -> str:
    explore, explorers = qt.explore, []

    def timed(function: Any, /, **sliders: Any) -> Any:
        explorer = explore(function, **sliders)
        explorers.append(redraws(explorer))
        return explorer

    qt.explore = timed
    with contextlib.redirect_stdout(io.StringIO()):
        runpy.run_path(str(source))
    qt.explore = explore
    slowest = max(map(statistics.median, explorers)), max(map(max, explorers))
    return "{:.2f} | {:.2f}".format(*slowest)


def in_a_kernel(source: Path) -> float:
    began = time.perf_counter()
    nbclient.execute(nbformat.read(source.with_suffix(".ipynb"), as_version=4))
    return time.perf_counter() - began


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    compileall.compile_dir(Path(qt.__file__).parent, quiet=1)  # As pip has done for NumPy.
    numpy = import_time("import numpy")
    for statement in ("import qteach", "from qteach import Exponential, Queue, simulate, solve"):
        seconds = import_time(statement)
        print(f"{statement}: {seconds:.3f} s, {seconds / numpy:.2f} times import numpy")
    print("| Chapter | Top to bottom | Redraw, median of its slowest explorer | Redraw, worst |")
    print("|---|--:|--:|--:|")
    for source in sorted(CHAPTERS.glob("".join(sys.argv[1:2]) + "*.py")):
        print(f"| {source.stem[:2]} | {in_a_kernel(source):.0f} | {chapter(source)} |", flush=True)
