"""From an input and its options to a family that is ready to be aligned. See `family.py`."""
