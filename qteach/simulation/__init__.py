"""The event loop, the recursion that stands in for it, and the runs that they produce."""
