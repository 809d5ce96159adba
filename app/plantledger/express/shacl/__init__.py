"""A schema's rules as SHACL shapes: in Core wherever Core can say them."""
