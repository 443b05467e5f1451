"""Plans as files for other programs: a workbook with charts, and MS Project XML."""
