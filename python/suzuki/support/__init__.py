"""Checks of values, array types and whole files: what every layer needs."""
