"""The driver: it reveals groups, keeps the roll and commits. It never sees a bid."""
