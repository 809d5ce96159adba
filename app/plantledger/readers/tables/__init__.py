"""Spreadsheets and CSV: tag lists, class lists and the CFIHOS library."""
