"""A progress bar for long work."""

import os
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def progress(items: Sequence[Item], unit: str, quiet_for: float = 2.0) -> Iterator[Item]:
    """Yield `items`, with a bar once that has taken `quiet_for` seconds. TQDM_DISABLE hides it."""
    began = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - began >= quiet_for and not os.environ.get("TQDM_DISABLE"):
            from tqdm.auto import tqdm

            yield from tqdm(items[done:], initial=done, total=len(items), unit=unit, leave=False)
            return
        yield item
