"""The columns and stream lines of a working day. Start at rows.py; names.py lists the columns."""
