"""The logs that come with the book. logs/README.md says how each was made."""

from pathlib import Path

from qteach import arguments

NAMES = ("worker", "worker_busier", "stopwatch")


def sample_log(name: str) -> Path:
    """The path of a sample log, for `read_log` or a spreadsheet to open.

    "worker" and "worker_busier" are measured. "stopwatch" is made up, and untidy on purpose.

    >>> sample_log("worker").name
    'worker.csv'
    """
    return Path(__file__).parent / "logs" / f"{arguments.one_of('name', name, NAMES)}.csv"
