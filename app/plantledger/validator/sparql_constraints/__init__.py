"""SPARQL-based constraints (SHACL 5 and 6): reading, analysing and running their queries."""
