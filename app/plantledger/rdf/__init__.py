"""RDF terms, XSD datatypes and property paths, independent of any store."""
