"""Files as people save them: `cells` turns bytes into cells, and `meaning` turns those into robots,
tasks and links. Cells stay text until their column is read, so that a refusal can name the cell.
`telling` says how a file was understood, and what is in doubt."""
