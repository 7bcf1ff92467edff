"""Slurm's `srun`, as a launcher only: a step for each node, or outside an allocation a job."""

import math
import os
import subprocess

from bidswarm.launchers.hosts.engine import Command, program, search_path
from bidswarm.launchers.hosts.listing import Host, read_hosts
from network.errors import InputError, MissionError
from scenarios.options import Settings

SCONTROL_WAIT_S = 30


def command(settings: Settings, host: Host, wait_s: float) -> Command:
    words = ["srun", "--nodes=1", "--ntasks=1", "--ntasks-per-node=1", f"--nodelist={host.name}"]
    # The robots get all the job's cores on their node, even if the driver is itself a step.
    words += ["--cpu-bind=none", "--overlap", "--mpi=none", "--export=ALL", "--chdir=/"]
    words += ["--job-name=bidswarm", f"--immediate={math.ceil(wait_s)}"]
    return Command([*words, program(settings), "host"], search_path())


def allocated_hosts() -> list[Host]:
    nodes = os.environ.get("SLURM_JOB_NODELIST")
    if not nodes:
        raise InputError(
            "--launcher slurm needs nodes: start from sbatch or salloc, or give --hosts"
        )
    try:
        shown = subprocess.run(
            ["scontrol", "show", "hostnames", nodes],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=SCONTROL_WAIT_S,
            check=True,
        )
    except (OSError, subprocess.SubprocessError) as error:
        raise MissionError(f"scontrol cannot list the nodes {nodes}: {error}") from error
    return read_hosts(shown.stdout.split())
