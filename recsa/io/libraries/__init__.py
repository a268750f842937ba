"""Reads libraries of patterns, profiles and HMMs. `reading.py` is the way in."""
