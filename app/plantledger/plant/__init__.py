"""What ISO 15926 means beyond its ontology: the life cycle, properties and handover."""
