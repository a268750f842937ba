"""The compiled loops of verdicts."""
