"""The names of the modes and algorithms, apart from the code so that `--help` starts fast."""

MODES = ("global", "semiglobal", "local")
ALGORITHMS = ("auto", "slp", "steiner", "chung", "chung-sorted", "arslan")
