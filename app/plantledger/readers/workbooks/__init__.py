"""Workbooks: xlsx, xlsb, xls and ods, read as the cells that a spreadsheet program shows."""
