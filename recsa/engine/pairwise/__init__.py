"""Exact pairwise alignment under regular-expression constraints (RECSA).

The work has two phases. The first finds the *points* that the best path goes through: where
each motif starts and ends in both sequences. The second traces the path through them.
"""
