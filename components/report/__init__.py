"""The report: one page that prints, and its tables as a workbook."""
