"""Put a run's blocks together as they come, so that no customer is held twice."""

import numpy as np

from qteach.simulation.record import SPELLS, Record


class Gathering:
    """One record, in order of arrival, from blocks that may be in order of leaving."""

    def __init__(self, expected: int) -> None:
        self.columns: dict[str, np.ndarray] = {}
        self.spells: dict[str, list[np.ndarray]] = {}
        self.length, self.room = 0, expected

    def add(self, block: Record) -> None:
        arrays = block._arrays()
        numbers = arrays.pop("number", None)
        if numbers is None:
            places, end = slice(self.length, self.length + len(block)), self.length + len(block)
        else:
            places, end = numbers - 1, int(numbers.max(initial=0))
        if end > self.room:
            self.room = end + end // 2
            for name, column in self.columns.items():
                self.columns[name] = np.empty(self.room, column.dtype)
                self.columns[name][: len(column)] = column
        for name, array in arrays.items():
            if name in SPELLS:
                self.spells.setdefault(name, []).append(array)
                continue
            if name not in self.columns:
                self.columns[name] = np.empty(self.room, array.dtype)
            self.columns[name][places] = array
        self.length += len(block)

    def record(self) -> Record:
        """The finished record. Room that was not needed is given back."""
        for column in self.columns.values():
            column.resize(self.length, refcheck=False)
        spells = {name: np.concatenate(parts) for name, parts in self.spells.items()}
        return Record(**self.columns, **spells)
