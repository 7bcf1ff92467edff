"""Files as people save them.

One path serves them all: bytes to `text` (or a `workbook`), to a `grid` of cells, to a `matrix`,
a `table` or one of the `graphs`. Cells stay text until their column is read as `numbers`,
`times` or `names`, so that a refusal can name the cell.
"""
