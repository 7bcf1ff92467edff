"""Ways to start the robots of a mission."""
