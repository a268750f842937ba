"""PROSITE's generalized profiles.

A `Profile` has position-specific scores for a domain. A `Search` finds each one's `Domain`s in
sequences; `rules.py` settles between rivals, and `certainty.py` tells how sure each residue is.
"""
