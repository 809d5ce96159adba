"""The HTTP service: the W3C protocols, pages and monitoring for one store."""
