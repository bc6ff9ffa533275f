"""Measure a real queue on this computer, as was done for the logs of chapter 13.

    python tools/record_worker.py my_logs

A worker process compresses files, one at a time and in order of arrival. The files are the
source files of Python's own library, picked at random. A second process sends the jobs at random
moments. Every time in the log is read from the computer's clock; none is computed from a model.

Two logs are written: worker.csv, which aims to keep the worker busy 60% of the time, and
worker_busier.csv with 20% more jobs a second. It takes two or three minutes. Jobs with pauses
between them run slower than jobs back to back, so the real load tends to be higher.
"""

import argparse
import csv
import lzma
import multiprocessing
import os
import platform
import random
import sysconfig
import time
from multiprocessing.queues import Queue
from pathlib import Path

LARGEST_FILE = 200_000  # bytes
NOT_LIBRARY = {"test", "tests", "idle_test", "site-packages", "dist-packages"}
GROWTH = 1.2

Row = tuple[int, float, float, float]  # bytes, arrival, start, end


def library_files() -> list[bytes]:
    root = Path(sysconfig.get_path("stdlib"))
    paths = [p for p in root.rglob("*.py") if not NOT_LIBRARY & set(p.relative_to(root).parts)]
    return [p.read_bytes() for p in sorted(paths) if p.stat().st_size < LARGEST_FILE]


def mean_service(files: list[bytes]) -> float:
    """Seconds that the average file takes, from compressing each of them once."""
    start = time.perf_counter()
    for file in files:
        lzma.compress(file)
    return (time.perf_counter() - start) / len(files)


def work(jobs: Queue, results: Queue) -> None:
    """The server. It keeps its log in memory, so that writing it does not slow the work."""
    files, rows = library_files(), []
    results.put("ready")
    for choice, arrival in iter(jobs.get, None):
        start = time.perf_counter()
        lzma.compress(files[choice])
        rows.append((len(files[choice]), arrival, start, time.perf_counter()))
    results.put(rows)


def feed(jobs: Queue, count: int, rate: float, files: int, rng: random.Random) -> None:
    """The customers. Each is stamped when it is really sent, which may be later than planned."""
    due = time.perf_counter()
    for _ in range(count):
        due += rng.expovariate(rate)
        time.sleep(max(0.0, due - time.perf_counter()))
        jobs.put((rng.randrange(files), time.perf_counter()))
    jobs.put(None)


def record(count: int, rate: float, files: int, rng: random.Random) -> list[Row]:
    jobs, results = multiprocessing.Queue(), multiprocessing.Queue()
    worker = multiprocessing.Process(target=work, args=(jobs, results), daemon=True)
    worker.start()
    results.get(timeout=120)
    feed(jobs, count, rate, files, rng)
    rows = results.get()
    worker.join()
    return rows


def save(rows: list[Row], path: Path) -> None:
    """Times in milliseconds after the first arrival."""
    zero = rows[0][1]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["bytes", "arrival (ms)", "start (ms)", "end (ms)"])
        writer.writerows([size, *(f"{(t - zero) * 1000:.3f}" for t in ts)] for size, *ts in rows)


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="where to write the two logs")
    parser.add_argument("--jobs", type=int, default=10_000, help="jobs in each log (10,000)")
    parser.add_argument("--load", type=float, default=0.6, help="utilization to aim at (0.6)")
    parser.add_argument("--seed", type=int, help="fixes the planned moments and the files")
    chosen = parser.parse_args()
    if chosen.jobs < 2:
        parser.error(f"--jobs {chosen.jobs} is too few. Give 2 or more.")
    if not 0 < chosen.load * GROWTH < 1:
        parser.error(f"--load must lie between 0 and {1 / GROWTH:.2f}, to leave room for 20% more.")
    if taken := sorted(chosen.folder.glob("worker*.csv")):
        parser.error(f"{taken[0]} exists already. Choose another folder.")
    return chosen


def main() -> None:
    chosen = options()
    chosen.folder.mkdir(parents=True, exist_ok=True)
    files, rng = library_files(), random.Random(chosen.seed)
    service = mean_service(files)
    print(f"Python {platform.python_version()} on {platform.system()}, {os.cpu_count()} cores")
    print(f"{len(files)} files, {service * 1000:.2f} ms each on average")
    for name, factor in [("worker.csv", 1.0), ("worker_busier.csv", GROWTH)]:
        rate = factor * chosen.load / service
        print(f"{name}: {rate:.1f} jobs a second for about {chosen.jobs / rate:.0f} s", flush=True)
        save(record(chosen.jobs, rate, len(files), rng), chosen.folder / name)


if __name__ == "__main__":
    main()
