"""The functions and classes that `recsa` exports to Python programs."""
