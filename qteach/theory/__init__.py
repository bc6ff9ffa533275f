"""Exact steady-state formulas."""
