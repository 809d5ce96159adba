"""RDF terms and the values of literals, with no store."""
