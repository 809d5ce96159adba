"""What the owner's merges and corrections do to the statements of the sources."""
