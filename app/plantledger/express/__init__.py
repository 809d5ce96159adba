"""The EXPRESS compiler: text, to syntax, to one resolved schema, to OWL and SHACL."""
