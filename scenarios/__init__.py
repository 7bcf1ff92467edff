"""Missions, the driver and its ledger, the simulator, and the offline analyses."""
