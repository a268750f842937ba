"""The compiled loops of multiple alignment. They trust the arrays that they are given."""
