"""From the hits in a family to an ordered, consistent set of constraints."""
