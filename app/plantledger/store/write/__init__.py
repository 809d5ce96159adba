"""The one write path, and the edits that take it: load, update and revert."""
