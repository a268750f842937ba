"""Alignment of run-length encoded sequences, after Huang, Liu and Wang (2008).

A sequence is a string, or (letter, count) runs. Gaps must be linear.
"""

from recsa.runlength.alignment import RunAlignment
from recsa.runlength.functions import align, edit_distance, score, search

__all__ = ["RunAlignment", "align", "edit_distance", "score", "search"]
