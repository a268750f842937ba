"""The subset maxima problem: given t scores and t subsets of them, find each subset's maximum.

A subset is the bits of an integer. See Kucherov, Pinhas and Ziv-Ukelson (2011), section 2.
"""
