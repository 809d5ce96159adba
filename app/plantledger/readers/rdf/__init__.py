"""The RDF syntaxes. Oxigraph parses them; these modules make up for what it gets wrong."""
