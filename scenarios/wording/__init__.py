"""How messages say things: `words` for names and counts, `amounts` for numbers."""
