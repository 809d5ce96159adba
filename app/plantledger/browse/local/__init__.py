"""Reads the ledger for the pages of a service that holds its store."""
