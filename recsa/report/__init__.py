"""Self-contained HTML pages and the summary table."""
