"""Units of measure: reading their symbols, and converting to SI."""
