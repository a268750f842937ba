"""Whole families from files to files: what the workflow plans and what its jobs do."""
