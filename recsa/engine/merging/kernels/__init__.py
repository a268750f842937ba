"""Compiled loops. `joins.py` puts them together."""
