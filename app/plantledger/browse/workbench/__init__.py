"""What the query page shows: example queries, and results as a table."""
