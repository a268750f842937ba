"""Compiled loops. `comparing.py` puts them together."""
