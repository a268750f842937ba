"""A module for each rule of the workflow: its work, its typed result, and how that is stored."""
