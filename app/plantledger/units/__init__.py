"""Units of measure: comparing and reading their symbols, and converting to SI."""
