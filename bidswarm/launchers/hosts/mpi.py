"""MPI's `mpiexec`, as a launcher only: a job of one rank for each host."""

import os
import shlex
import shutil

from bidswarm.launchers.hosts import ssh
from bidswarm.launchers.hosts.engine import Command, program, search_path, ssh_words
from bidswarm.launchers.hosts.listing import Host
from scenarios.options import Settings

# MPICH passes all our environment on, and Open MPI none. These find bidswarm and the user's code.
PASSED_ON = ("PATH", "PYTHONPATH", "LD_LIBRARY_PATH")


def command(settings: Settings, host: Host, wait_s: float) -> Command:
    # A rank is bound to one core unless told otherwise, and its robots would all share that.
    # Our working folder may not exist there: `bidswarm host` enters it if it does.
    words = ["mpiexec", "-n", "1", "-host", host.name, "-bind-to", "none", "-wdir", "/"]
    environment, ours = {}, {**os.environ, **search_path()}
    words += ["env", *(f"{name}={ours[name]}" for name in PASSED_ON if name in ours)]
    # `env` would take a path with "=" in it for a variable.
    words += ["/bin/sh", "-c", 'exec "$0" host', program(settings)]
    if settings.ssh != Settings.ssh:
        client, *options = *ssh_words(settings), *ssh.options(wait_s)
        environment = {
            "HYDRA_LAUNCHER": "ssh",
            "HYDRA_LAUNCHER_EXEC": shutil.which(client) or client,
            "HYDRA_LAUNCHER_EXTRA_ARGS": " ".join(options),
            "OMPI_MCA_plm_rsh_agent": shlex.join([client, *options]),
        }
    return Command(words, environment)
