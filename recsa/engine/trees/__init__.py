"""In what order a family's sequences are merged.

A `Tree` is a list of `Join`s, from the lowest up. `clustering.py` makes one from the `Distances`
between all pairs, and `spanning.py` from `Edges` between some of them. `constants.py` has the
numbers.
"""
