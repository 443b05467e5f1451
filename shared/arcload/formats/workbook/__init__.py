"""Arcload's own workbook: a sheet for each kind of thing, and a row for each thing."""
