"""Robots on other machines, started there by an engine: SSH, MPI or Slurm.

An engine only has to run `bidswarm host` on one machine with its standard streams joined to ours.
Each host gets a command of its own, so no engine can end the whole job for the loss of one.
"""
