"""Motifs: their syntax, their automata and where they match."""
