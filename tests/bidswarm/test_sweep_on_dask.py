import signal
import socket
from contextlib import closing

import psutil
import pytest

from network.errors import MissionError
from scenarios.options import Inputs, Settings
from scenarios.sweep import cluster
from scenarios.sweep.grid import make_grid
from scenarios.sweep.jobs import Jobs
from tests.background import Background, wait_for


@pytest.fixture
def start_cluster(tmp_path_factory):
    """A real scheduler, with workers in processes of their own, on loopback."""
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    started = []

    def start(workers):
        started.append(
            distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=2,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                local_directory=str(tmp_path_factory.mktemp("dask")),
            )
        )
        return started[-1]

    yield start
    for local in started:
        local.close()


def test_a_cluster_gives_the_same_rows_as_the_local_pool(bidswarm, tmp_path, start_cluster):
    (tmp_path / "links.txt").write_text("r0 r1\nr1 r2\nr2 r3\n")
    words = (
        *("sweep", "--set", "u=1,10", "--set", "robots=4", "--topology", "links.txt"),
        *("--policy", "greedy,forecast", "--protocol", "auction,exact", "--samples", 3),
    )
    bidswarm(*words, "--out", "dask", "--scheduler", start_cluster(2).scheduler_address)
    bidswarm(*words, "--out", "pool")
    on_dask, on_pool = ((tmp_path / name / "sweep.csv").read_text() for name in ("dask", "pool"))
    assert on_dask == on_pool
    assert len(on_dask.splitlines()) == 1 + 24


def test_a_killed_worker_changes_no_row(bidswarm, tmp_path, start_cluster):
    local, file = start_cluster(1), tmp_path / "dask" / "sweep.csv"
    words = ("sweep", "--set", "robots=4", "--samples", 30)
    on_dask = (*words, "--out", "dask", "--scheduler", local.scheduler_address)
    with closing(Background(on_dask, tmp_path)) as sweep:
        wait_for(lambda: file.exists() and file.read_text().count("\n") > 2, "two rows")
        psutil.Process(local.workers[0].pid).send_signal(signal.SIGKILL)
        assert file.read_text().count("\n") < 30
        sweep.finish()
    bidswarm(*words, "--out", "pool", "--jobs", 1)
    assert file.read_text() == (tmp_path / "pool" / "sweep.csv").read_text()


def test_a_worker_of_another_version_runs_nothing(tmp_path, start_cluster):
    (record := tmp_path / "bidswarm-0.0.7.dist-info").mkdir()
    (record / "METADATA").write_text("Name: bidswarm\nVersion: 0.0.7\n")

    def downgrade():
        import sys

        sys.path.insert(0, str(tmp_path))
        sys.modules["scenarios.sweep.jobs"] = None

    grid = make_grid(Inputs(), Settings(), {}, 1)
    with closing(cluster.connect(start_cluster(1).scheduler_address)) as client:
        client.run(downgrade)
        with pytest.raises(MissionError, match=r"every Dask worker: a worker has 0\.0\.7"):
            list(cluster.on_cluster(Jobs(grid).of(grid.samples()), client))


def test_losing_the_scheduler_ends_the_sweep_with_its_rows_kept(tmp_path, start_cluster):
    local, file = start_cluster(1), tmp_path / "out" / "sweep.csv"
    words = ("sweep", "--set", "robots=4", "--samples", 100_000, "--out", "out")
    with closing(Background((*words, "--scheduler", local.scheduler_address), tmp_path)) as sweep:
        wait_for(lambda: file.exists() and file.read_text().count("\n") > 2, "two rows")
        local.close()
        sweep.finish(1)
        assert "lost the Dask scheduler" in sweep.errors
    assert file.read_text().count("\n") > 2


def test_a_scheduler_with_no_worker_is_not_waited_on_for_ever(start_cluster, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_TIMEOUT_S", 0)
    grid = make_grid(Inputs(), Settings(), {}, 1)
    client = cluster.connect(start_cluster(0).scheduler_address)
    with closing(client), pytest.raises(MissionError, match="dask worker tcp://"):
        list(cluster.on_cluster(Jobs(grid).of(grid.samples()), client))


def test_an_address_where_nothing_listens(monkeypatch):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(MissionError, match=f"no Dask scheduler answered at {address}"):
            cluster.connect(address)


def test_a_missing_extra_is_named(bidswarm, tmp_path):
    (tmp_path / "distributed.py").write_text("raise ModuleNotFoundError('distributed')")
    assert "bidswarm[dask]" in bidswarm("sweep", "--scheduler", "", status=2).stderr


def test_an_empty_address_starts_no_cluster(bidswarm):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    assert "tcp://HOST:8786" in bidswarm("sweep", "--scheduler", "", status=2).stderr
