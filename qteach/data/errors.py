"""The exception for a log that cannot be read, or cannot answer a question."""


class LogError(ValueError):
    """The log is ambiguous, holds an impossible row, or lacks what was asked of it."""
