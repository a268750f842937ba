"""Reads sequences, alignments and lists of families. `reading.py` is the way in."""
