"""What a run leaves on disk, and reads again. Start at `run_folder.py`."""
