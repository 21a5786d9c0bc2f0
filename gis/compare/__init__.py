"""Plans side by side: what differs in their inputs and results, as a table, a page and a workbook."""
