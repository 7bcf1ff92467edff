"""The real sshd, munged and Slurm on a lab's machines, with configuration and keys of their own."""

import os
import sys
from pathlib import Path

from tests.machines.lab import SYSTEM_PATH, require, until


def start_sshd(lab):
    """Returns the command that logs in. Logins are noisy, as real ones are."""
    require("sshd", "ssh", "ssh-keygen")
    folder = lab.folder
    for key in ("host_key", "user_key", "stranger_key"):
        lab.home.shell(f"ssh-keygen -q -t ed25519 -N '' -f {folder / key}")
    (folder / "banner").write_text("Authorised use only. File not found? Ask the admin.\n")
    (folder / "login").write_text(
        "printf 'Welcome \\377{\"type\": \"Go\"}\\nno end of line'; echo 'stty: no terminal' >&2\n"
        f'test -z "$PLAIN_LOGIN" || PATH={SYSTEM_PATH}\n'
        'eval "$SSH_ORIGINAL_COMMAND"\n'
    )
    (folder / "sshd_config").write_text(f"""
        HostKey {folder}/host_key
        AuthorizedKeysFile {folder}/user_key.pub
        Banner {folder}/banner
        ForceCommand . {folder}/login
        SetEnv PATH={Path(sys.executable).parent}:{SYSTEM_PATH} HOME={folder}
        AcceptEnv PLAIN_LOGIN
        PasswordAuthentication yes
        PermitUserRC no
        PidFile none
        StrictModes no
        UsePAM no
    """)
    (folder / "known_hosts").write_text(f"* {(folder / 'host_key.pub').read_text()}")
    (folder / "ssh_config").write_text(f"""
        IdentityFile {folder}/user_key
        UserKnownHostsFile {folder}/known_hosts
        KexAlgorithms curve25519-sha256
        Host second
            HostName beta
    """)
    for machine in (lab.home, lab.alpha, lab.beta):
        machine.start("/usr/sbin/sshd", "-D", "-e", "-f", folder / "sshd_config").says("listening")
    return f"ssh -F {folder}/ssh_config"


def start_slurm(lab):
    """Returns the environment in which Slurm's commands find this cluster."""
    require("munged", "slurmctld", "slurmd", "srun", "sbatch")
    folder, machines = lab.folder, (lab.home, lab.alpha, lab.beta)
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
    (folder / "slurm.conf").write_text("""
        ClusterName=lab
        SlurmctldHost=home
        SlurmUser=root
        AuthInfo=socket=/run/munge.socket
        StateSaveLocation=/run/state
        SlurmdSpoolDir=/run/spool
        SlurmctldPidFile=/run/slurmctld.pid
        SlurmdPidFile=/run/slurmd.pid
        ProctrackType=proctrack/linuxproc
        TaskPlugin=task/none
        JobAcctGatherType=jobacct_gather/none
        MpiDefault=none
        MailProg=/bin/true
        ReturnToService=2
        SchedulerParameters=batch_sched_delay=0
        SlurmdParameters=config_overrides
        NodeName=alpha,beta CPUs=2
        PartitionName=all Nodes=ALL Default=YES State=UP
    """)
    environment = {"SLURM_CONF": str(folder / "slurm.conf")}
    for machine in machines:
        machine.start(
            *("munged", "--foreground", "--force", f"--key-file={folder}/munge.key"),
            *("--socket=/run/munge.socket", "--pid-file=/run/munge.pid", "--seed-file=/run/seed"),
        ).says("work thread")
        machine.shell("mkdir /run/state /run/spool")
    lab.home.start("slurmctld", "-D", env=environment).says("Running as primary")
    for machine in machines[1:]:
        machine.start("slurmd", "-D", env=environment)

    def idle_nodes():
        return lab.home.start("sinfo", "-h", "-o", "%T %D", env=environment).finish().stdout

    until(lambda: idle_nodes() == "idle 2\n", "Slurm's nodes")
    return environment
