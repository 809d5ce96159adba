"""Slow, simple engines that the SQL engine is checked against."""
