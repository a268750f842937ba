"""The vocabulary that all other parts use: errors, messages, sequences, names and scores."""
