"""The `recsa` command."""
