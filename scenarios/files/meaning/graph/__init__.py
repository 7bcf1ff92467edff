"""Graph files as they are published. Start at `file.py`.

Direction, weights, parallel edges and self-loops carry no meaning here, and do no harm.
"""
