"""Scenarios without a notebook, one at a time or over a grid, and the worker processes."""
