"""Progressive multiple alignment that keeps every constraint."""
