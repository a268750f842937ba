"""Reads and writes files. No biology happens here."""
