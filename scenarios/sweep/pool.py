"""Jobs on this machine's cores.

The standard pools lose every job in flight when one worker dies, and cannot tell whose fault it
was. Here each worker has a pipe and one job at a time, so a crash fails that sample alone.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from scenarios.sweep.grid import Sample
from scenarios.sweep.jobs import Job, Measures, measure


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        # Ctrl-C is for the parent to handle, so the worker is born with it blocked. Starting the
        # tracker would unblock it, so that comes first.
        resource_tracker.ensure_running()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            self.process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        far_end.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def on_local_pool(jobs: Iterator[Job], size: int) -> Generator[tuple[Sample, Measures], None, None]:
    """Each job's measures, as they come. Closing the generator stops the workers."""
    workers: list[_Worker] = []
    busy: dict[object, tuple[_Worker, Sample]] = {}

    def hire() -> _Worker:
        workers.append(_Worker())
        return workers[-1]

    def give(worker: _Worker, job: Job) -> None:
        busy[worker.pipe] = worker, job.sample
        # If it has died, reading its pipe will say so.
        with suppress(ConnectionError):
            worker.pipe.send(job)

    try:
        for worker, first in [(hire(), job) for job in islice(jobs, size)]:
            give(worker, first)
        while busy:
            worker, sample = busy.pop(wait([worker.pipe for worker, _ in busy.values()])[0])
            try:
                measures = worker.pipe.recv()
            except (EOFError, ConnectionError):
                worker.process.join(timeout=1)
                measures = Measures(error=f"its worker died with status {worker.process.exitcode}")
                worker.stop()
                workers.remove(worker)
            yield sample, measures
            if job := next(jobs, None):
                give(worker if worker in workers else hire(), job)
    finally:
        for worker in workers:
            worker.stop()


def _serve(pipe: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(measure(pipe.recv()))


def _end_with_parent() -> None:
    """Even in the middle of a job, and even if the parent had no time to say so."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
