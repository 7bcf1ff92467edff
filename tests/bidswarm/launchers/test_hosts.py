"""What is settled before any host is contacted."""

import subprocess
import sys

import networkx as nx
import pytest

from bidswarm.cli import main
from bidswarm.launchers.choice import pinned
from bidswarm.launchers.hosts.listing import Host, read_hosts
from bidswarm.launchers.hosts.placement import place
from network.errors import InputError
from scenarios.options import Settings


def test_a_hosts_file(tmp_path):
    text = "\ufeff# the lab\r\n\r\nada@one slots=2 # fast\r\ntwo\r\n::1\r\nada@one\tslots=3\r\ntwo"
    (tmp_path / "hosts").write_text(text, newline="")
    assert read_hosts(str(tmp_path / "hosts")) == [Host("one", "ada", 5), Host("two"), Host("::1")]


@pytest.mark.parametrize(
    "line",
    [
        "-oProxyCommand=x",
        "-l@a",
        "a;b",
        "$(a)",
        "a,b",
        "./a",
        "@a",
        "a@",
        "a:22",
        "a 4",
        "a slots=-1",
    ],
)
def test_a_line_that_is_no_host_is_refused_by_number(line):
    with pytest.raises(InputError, match="hosts, line 2: "):
        read_hosts(["good", line])


@pytest.mark.parametrize(
    ("robots", "slots", "sizes"),
    [
        (20, [None, None, None], [7, 7, 6]),
        (20, [15, 5], [15, 5]),
        (20, [None, 2, 100], [9, 2, 9]),
        (3, [0, None], [3]),
        (2, [None, None, None], [1, 1]),
    ],
)
def test_shares_are_even_within_slots(robots, slots, sizes):
    hosts = [Host(f"h{number}", None, most) for number, most in enumerate(slots)]
    shares = place([()] * robots, hosts).values()
    assert [len(share) for share in shares] == sizes
    assert sorted(robot for share in shares for robot in share) == list(range(robots))


@pytest.mark.parametrize(
    ("graph", "most_links_across"),
    [(nx.cycle_graph(40), 5), (nx.ring_of_cliques(4, 10), 4), (nx.grid_2d_graph(10, 10), 36)],
)
def test_neighbours_share_a_host_however_they_are_numbered(graph, most_links_across):
    graph = nx.relabel_nodes(graph, {node: n * 13 % len(graph) for n, node in enumerate(graph)})
    shares = place([list(graph[n]) for n in range(len(graph))], [Host(name) for name in "abcd"])
    homes = {robot: host for host, share in shares.items() for robot in share}
    assert sum(homes[one] != homes[other] for one, other in graph.edges) <= most_links_across


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--insecure", "--insecure is for a run across machines"),
        ("--bind 127.0.0.1", "--bind is for a run across machines"),
        ("--ports 1-2 --simulate", "--ports does not go with --simulate"),
        ("--launcher mpi", "--launcher mpi needs --hosts"),
        ("--launcher slurm", "start from sbatch or salloc, or give --hosts"),
        ("--launcher slurm --hosts one --ssh x", "--ssh does not go with --launcher slurm"),
        ("--launcher mpi --hosts user", "list ada@localhost as localhost"),
        ("--hosts none", "none: no such file"),
        ("--hosts empty", "empty lists no host"),
        ("--hosts small", "the hosts have 3 slots for 20 robots"),
        ("--hosts one --ssh no-such-client", "needs no-such-client"),
        ("--hosts one --ssh '", "--ssh is not a command"),
        ("--hosts one --remote-command=-x", "--remote-command must be a path"),
        ("--hosts one --bind 203.0.113.1", "not an address of this machine"),
        ("--hosts one --wait nan", "--wait must be above 0"),
        ("--hosts one --fleet fleet", "--hosts does not go with a fleet"),
    ],
)
def test_refusals(options, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SLURM_JOB_NODELIST", raising=False)
    files = {
        "one": "localhost",
        "user": "ada@localhost",
        "small": "localhost slots=3",
        "empty": "#",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert main(["run", *options.split()]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "runs").exists()


def test_pinned_settings_need_no_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hosts").write_text("ada@one slots=2\ntwo")
    (tmp_path / "config").touch()
    kept = pinned(
        Settings(hosts="hosts", ssh="ssh -l config -F config", remote_command="v/bidswarm")
    )
    assert kept.hosts == ("ada@one slots=2", "two")
    assert kept.ssh == f"ssh -l config -F {tmp_path}/config"
    assert kept.remote_command == "v/bidswarm"
    assert pinned(kept) == kept
    assert pinned(Settings()) == Settings()


@pytest.mark.parametrize("command", ["host", "robot"])
def test_what_robots_run_in_stays_light(command):
    script = f"import sys, bidswarm.cli, bidswarm.commands.{command}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60).split()
    assert "zmq" in loaded
    assert not {"numpy", "scipy", "networkx", "rich", "matplotlib"} & set(loaded)
