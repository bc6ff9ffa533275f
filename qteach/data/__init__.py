"""From a log of a real queue to a model of it."""
