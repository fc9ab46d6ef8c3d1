"""A graded class as files: JSON, tables, a workbook, and the folder that holds them from one run to the next."""
