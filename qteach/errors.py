"""The exceptions that qteach adds to Python's own."""


class UnstableError(ValueError):
    """Work arrives at least as fast as it can be done, so there is no steady state."""


class NoFormulaError(ValueError):
    """qteach knows no exact formula for this model."""
