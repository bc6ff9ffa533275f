"""Calling a reader's own function on many numbers."""

import reprlib
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from qteach.arguments import Floats

Function = Callable[[Any], Any]


def as_function(name: str, given: Any, example: str) -> Function:
    """`given`, which must be one."""
    if not callable(given):
        raise TypeError(
            f"{name}={reprlib.repr(given)} is not a function. Give one, such as {example}."
        )
    return given


def apply(function: Function, x: Floats) -> Floats:
    """`function` of each x: all at once if it takes arrays, and otherwise one by one."""
    with np.errstate(all="ignore"):
        # Code written for one number fails on an array in many ways. A real fault recurs below.
        with suppress(Exception), warnings.catch_warnings(action="error"):
            values = np.asarray(function(x.copy()), dtype=float)
            if values.shape == x.shape:
                return values
        return np.fromiter(map(function, x.tolist()), float, len(x))
