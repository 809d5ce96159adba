"""The HTTP service: the W3C protocols, pages and probes over one held store."""
