"""A triple store that understands ISO 15926."""
