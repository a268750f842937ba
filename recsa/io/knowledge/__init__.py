"""Reads what users know of a family: their constraints, sites and seeds."""
