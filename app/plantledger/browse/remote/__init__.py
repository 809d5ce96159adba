"""Reads the remote index by SPARQL, for the pages of a front end."""
