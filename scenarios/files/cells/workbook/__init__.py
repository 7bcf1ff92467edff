"""Workbooks of Excel and LibreOffice. Start at `sheet.py`."""
