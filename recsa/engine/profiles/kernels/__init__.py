"""The compiled loops of the profile search. They trust the arrays that they are given."""
