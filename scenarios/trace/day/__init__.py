"""A day read back: `chronicle.py` from the ledger, `sittings.py` from the trace, and in words."""
