"""Compiled loops. They take arrays, return arrays and trust their callers."""
