"""An index in another SPARQL 1.1 store. See docs/remote-index.md."""
