"""The compiled loops of run-length alignment. They trust the arrays that they are given."""
