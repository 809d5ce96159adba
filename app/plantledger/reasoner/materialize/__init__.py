"""Materialisation: runs the rules as SQL, and keeps the stored closure exact under each commit."""
