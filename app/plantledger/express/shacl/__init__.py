"""A schema's rules as SHACL shapes: in SHACL Core where possible, and otherwise in SPARQL."""
