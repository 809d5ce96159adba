"""The rule language: what a rule is, how it is parsed, and the functions that it may call."""
