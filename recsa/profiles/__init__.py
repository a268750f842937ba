"""PROSITE's generalized profiles, after Bucher and colleagues: finding their domains."""
