"""Jobs on a Dask cluster that the user has started."""

import logging
import pickle
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from importlib import metadata
from itertools import islice
from typing import Any

from network.errors import InputError, MissionError
from scenarios.sweep.grid import Sample
from scenarios.sweep.jobs import Job, Measures, measure

CONNECT_TIMEOUT_S = 10
NO_WORKER_TIMEOUT_S = 60
POLL_S = 1
# Enough waiting jobs to keep every thread busy, without sending a whole sweep at once.
JOBS_PER_THREAD = 4


def connect(address: str) -> Any:
    """A client, to be closed by the caller."""
    dask = _dask()
    # Dask logs each failure with its traceback, and we report the same in a line.
    for log in map(logging.getLogger, ("distributed", "distributed.client")):
        log.handlers, log.propagate = [logging.NullHandler()], False
    try:
        # With no address at all, a client would start a cluster of its own.
        dask.comm.get_address_host_port(address)
        return dask.Client(address, timeout=CONNECT_TIMEOUT_S)
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler {address!r} is not like tcp://HOST:8786: {error}") from None
    except (OSError, RuntimeError):
        raise MissionError(
            f"no Dask scheduler answered at {address} in {CONNECT_TIMEOUT_S} s; "
            "start one with `dask scheduler`"
        ) from None


def on_cluster(jobs: Iterator[Job], client: Any) -> Generator[tuple[Sample, Measures], None, None]:
    """Each job's measures, as they come. Closing the client cancels what is left."""
    address = client.scheduler.address
    try:
        yield from _gather(jobs, client)
    except Exception as error:
        # A client that has lost its scheduler fails in whatever way it was next used.
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise MissionError(f"lost the Dask scheduler at {address}") from None


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install bidswarm with its extra, `bidswarm[dask]`"
        ) from None
    return distributed


def _gather(jobs: Iterator[Job], client: Any) -> Iterator[tuple[Sample, Measures]]:
    dask, version = _dask(), metadata.version("bidswarm")
    running: dict[Any, Sample] = {}
    staffed_s = time.monotonic()
    while True:
        if client.status != "running":
            raise ConnectionError
        threads = sum(client.nthreads().values())
        if threads:
            staffed_s = time.monotonic()
        elif time.monotonic() - staffed_s > NO_WORKER_TIMEOUT_S:
            raise MissionError(
                f"the Dask scheduler has had no worker for {NO_WORKER_TIMEOUT_S} s; "
                f"start some with `dask worker {client.scheduler.address}`"
            )
        for job in islice(jobs, max(JOBS_PER_THREAD * max(threads, 1) - len(running), 0)):
            future = client.submit(_call(job, version), pure=False)
            running[future] = job.sample
        if not running:
            return
        try:
            done = dask.wait(list(running), POLL_S, "FIRST_COMPLETED").done
        except TimeoutError:
            continue
        for future in done:
            try:
                measures = Measures._make(future.result(CONNECT_TIMEOUT_S))
            except TimeoutError:
                break  # Its worker left with the result, and Dask will run it again.
            except dask.KilledWorker:
                measures = Measures(error="each worker that tried it died")
            except (ImportError, RuntimeError) as error:
                raise MissionError(
                    f"install bidswarm {version} for every Dask worker: {error}"
                ) from None
            yield running.pop(future), measures


def _call(job: Job, version: str) -> Callable[[], Any]:
    """A closure travels by value. It holds bytes, so no code of ours runs before the check."""
    pickled = pickle.dumps((measure, job))

    def sample() -> Any:
        if (found := metadata.version("bidswarm")) != version:
            raise ImportError(f"a worker has {found}")
        function, argument = pickle.loads(pickled)
        return tuple(function(argument))

    return sample
