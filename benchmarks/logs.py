"""Time `read_log` on logs of up to a million rows, and measure the memory that it adds.

python benchmarks/logs.py

Each reading has a process of its own. Time and memory per row should not grow with the rows.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

import qteach as qt

SIZES = {"numbers.csv": (250_000, 500_000, 1_000_000), "dates.csv": (250_000, 500_000, 1_000_000)}
SIZES |= {"dates.xlsx": (50_000, 100_000)}


def write(path: Path, rows: int) -> None:
    desk = qt.Queue(qt.Exponential(mean=60), qt.Exponential(mean=45))
    table = qt.simulate(desk, customers=rows, seed=1).customers[["arrival", "start", "departure"]]
    if path.stem == "dates":
        table = table.round().apply(pd.to_datetime, unit="s", origin="2024-01-01")
    if path.suffix == ".xlsx":
        table.to_excel(path, index=False)
    else:
        table.to_csv(path, index=False, float_format="%.2f")


def peak_bytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def measure(path: Path) -> None:
    read_log, before, start = qt.read_log, peak_bytes(), time.process_time()
    rows = len(read_log(path, unit="seconds"))
    seconds, added = time.process_time() - start, peak_bytes() - before
    print(
        f"{path.name:12} {rows:9,} rows {seconds:6.1f} s of CPU {added / 1e6:6.0f} MB"
        f"   per row: {seconds / rows * 1e6:5.1f} µs {added / rows:5.0f} bytes"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, sizes in SIZES.items():
            for rows in sizes:
                command = [sys.executable, __file__, Path(folder) / name]
                subprocess.run([*command, str(rows)], check=True)
                subprocess.run(command, check=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case [path, rows]:
            write(Path(path), int(rows))
        case [path]:
            measure(Path(path))
        case _:
            main()
