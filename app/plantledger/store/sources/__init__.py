"""The edits that make revisions of sources, and that record the owner's decisions."""
