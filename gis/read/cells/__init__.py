"""From a file's bytes to its rows of cells: delimited text and workbooks."""
