"""What the command shows in a terminal: progress, the summary, and a trace in words."""
