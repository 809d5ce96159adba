"""A triple store that understands ISO 15926."""

__version__ = "0.1.0"
