"""What SSH, MPI and Slurm must all do, each through its real programs."""

import signal
from pathlib import Path

import pytest

from tests.machines.lab import BIDSWARM, SYSTEM_PATH, require, until
from tests.machines.runs import PATIENT, SMALL, hosts, offer, outcomes, result, streamed

EXAMPLES = Path(__file__).parents[2] / "examples" / "machines"
ENGINES = (
    "ssh",
    "mpiexec.mpich",
    "mpiexec.openmpi",
    "srun",
    "/usr/bin/ssh",
    "/usr/bin/hydra_pmi_proxy",
)
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@pytest.fixture(params=["ssh", "mpich", "slurm"])
def launch(request, lab, ssh, daemons_of):
    options, environment = daemons_of(request.param)
    words = ["run", "--hosts", "hosts.txt", "--out", "run", *options]
    return lambda *more, **env: lab.home.bidswarm(*words, *more, env=environment | env)


@pytest.fixture(scope="module")
def daemons_of(whole_lab, ssh, slurm):
    require("mpiexec.mpich", "mpiexec.openmpi", "nft")

    def options_and_environment(engine):
        if engine == "slurm":
            return ["--launcher", "slurm"], slurm
        if engine == "ssh":
            return ["--launcher", "ssh", "--ssh", ssh], {}
        # Whichever of the two the system calls mpiexec. Logins find no bidswarm by themselves.
        folder = whole_lab.folder / engine
        if not folder.exists():
            folder.mkdir()
            (folder / "mpiexec").write_text(f'#!/bin/sh\nexec mpiexec.{engine} "$@"\n')
            (folder / "mpiexec").chmod(0o755)
        options = ["--launcher", "mpi", "--ssh", f"{ssh} -o SetEnv=PLAIN_LOGIN=1"]
        return options, {"PATH": f"{folder}:{SYSTEM_PATH}", **AS_ROOT}

    return options_and_environment


def leftovers(lab):
    lines = lab.home.processes().values()
    return lab.robots() + [line for line in lines if line.partition(" ")[0] in ENGINES]


each_engine = pytest.mark.parametrize("launch", ["ssh", "mpich", "openmpi", "slurm"], indirect=True)


@each_engine
def test_the_papers_mission_goes_as_on_one_machine(launch, lab, local_paper):
    job = launch("--no-offline", *PATIENT).finish()
    assert outcomes(result(lab.cwd / "run")) == local_paper
    placed = hosts(lab.cwd / "run")
    assert {host: len(ids) for host, ids in placed.items()} == {"alpha": 10, "beta": 10}
    assert "alpha:" not in job.stderr
    assert "Welcome" not in job.stdout
    assert not leftovers(lab)


@each_engine
def test_no_robot_outlives_a_killed_launcher(launch, lab):
    job = launch(*streamed(lab.cwd), *PATIENT)
    assert offer(job, 5) == "r5"
    assert len(lab.robots()) == 6 + 2
    assert lab.beta.robots()[0].num_threads() == 1, "macOS cannot fork a process with threads"
    lab.beta.robots()[-1].suspend()
    job.send_signal(signal.SIGKILL)
    until(lambda: not leftovers(lab), "all to end", timeout_s=20)


def test_a_host_that_dies_is_only_its_robots_dying(launch, lab):
    job = launch(*streamed(lab.cwd), "--topology", "line", "--timeout", "2")
    assert offer(job, 5) == "r5"
    lab.beta.robots()[0].kill()
    until(lambda: not lab.beta.robots(), "the host's robots to end")
    assert offer(job, 5) == "r2"
    job.finish()
    assert {"r3", "r4", "r5"} <= {lost["robot"] for lost in result(lab.cwd / "run")["lost"]}


def test_a_mission_survives_a_host_that_is_cut_off_and_restored(launch, lab):
    job = launch(*streamed(lab.cwd), "--topology", "line", "--timeout", "2")
    assert offer(job, 5) == "r5"
    lab.cut_off(lab.beta)
    assert offer(job, 5) == "r2"
    lab.heal()
    until(lambda: offer(job, 5) == "r5", "the host's robots to rejoin")
    job.finish()
    returned = {lost["robot"] for lost in result(lab.cwd / "run")["lost"] if lost["returned"]}
    assert {"r3", "r4", "r5"} <= returned


def test_an_unreachable_host_is_named(launch, lab):
    (lab.cwd / "hosts.txt").write_text("alpha\nnowhere\n")
    job = launch(*SMALL).finish(status=1, timeout_s=45)
    assert "bidswarm: host nowhere: " in job.stderr
    assert "; check " in job.stderr
    until(lambda: not leftovers(lab), "all to end", timeout_s=10)
    assert not (lab.cwd / "run").exists()


@each_engine
def test_a_missing_bidswarm_is_named(launch, lab):
    (lab.cwd / "hosts.txt").write_text("beta\n")
    job = launch(*SMALL, "--remote-command", "/opt/none/bidswarm").finish(status=1, timeout_s=45)
    assert "bidswarm: host beta: " in job.stderr
    assert "install bidswarm there, or give its path with --remote-command" in job.stderr
    assert not leftovers(lab)


@pytest.mark.parametrize("launch", ["mpich", "openmpi"], indirect=True)
def test_mpi_passes_the_paths_on(launch, lab):
    (code := lab.cwd / "a b=c").mkdir()
    (code / "work.py").write_text("import os\ndef do(*_): print('in', os.environ['PYTHONPATH'])")
    job = launch(*SMALL, "--execute", "work:do", PYTHONPATH=str(code)).finish()
    assert f"beta: in {code}\n" in job.stderr


def test_hosts_need_none_of_the_drivers_files(launch, lab):
    private = lab.cwd / "private"
    for machine in (lab.alpha, lab.beta):
        machine.shell(f"mount -t tmpfs tmpfs {lab.cwd}")
    private.mkdir()
    (lab.cwd / "hosts.txt").rename(private / "hosts.txt")
    lab.cwd = private
    launch(*SMALL).finish()
    assert hosts(private / "run").keys() == {"alpha", "beta"}


def test_the_example_batch_script_runs_on_its_allocation(slurm, lab, local_paper):
    environment = slurm | {"PATH": f"{Path(BIDSWARM).parent}:{SYSTEM_PATH}"}
    words = ["sbatch", "--parsable", EXAMPLES / "mission.sbatch", *PATIENT]
    number = lab.home.start(*words, env=environment).finish().stdout.strip()
    queue = ["squeue", "--noheader", f"--jobs={number}"]
    until(lambda: not lab.home.start(*queue, env=slurm).finish().stdout, "the job", timeout_s=120)
    folder = lab.cwd / "runs" / number
    assert (folder / "result.json").exists(), (lab.cwd / f"slurm-{number}.out").read_text()
    assert outcomes(result(folder)) == local_paper
    assert hosts(folder).keys() == {"alpha", "beta"}


def test_an_allocation_outlives_a_node_that_slurm_takes_down(slurm, lab):
    words = ["salloc", "--nodes=2", "--no-kill", BIDSWARM, "run", "--launcher", "slurm"]
    job = lab.home.start(*words, *streamed(lab.cwd), "--topology=line", "--timeout=2", env=slurm)
    assert offer(job, 5) == "r5"
    taking_down = ["scontrol", "update", "NodeName=beta", "State=DOWN", "Reason=test"]
    lab.home.start(*taking_down, env=slurm).finish()
    until(lambda: not lab.beta.robots(), "the node's robots to end")
    assert offer(job, 5) == "r2"
    job.finish()
