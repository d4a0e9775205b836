"""Untimed studies. Each module has `study(spec)`, which returns the rows of its table."""
