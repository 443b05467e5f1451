"""Spreadsheet files as plain grids of cells, and tables as spreadsheet files."""
