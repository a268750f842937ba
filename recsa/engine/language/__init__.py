"""A protein language model's vectors for a family's residues.

- `representatives.py` chooses the members that are embedded, and those that borrow from them.
- `embedder.py` gives a sequence's vectors: from the `store.py`, or else from the model.
- `esm.py` is the model, and `head.py` turns its states into vectors. `inference.py` runs both.

Only `esm.py`, `inference.py` and `devices.py` need torch. They load when there is work for them.
"""
