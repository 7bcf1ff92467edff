"""Jobs on this machine's cores.

The standard pools lose every job in flight when one worker dies, and cannot tell whose fault it
was. Here each worker has a pipe and one job at a time, so a crash fails that sample alone.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from scenarios.sweep.grid import Sample
from scenarios.sweep.jobs import Job, Measures, measure

# Windows can wait on only so many pipes at once.
MOST_WORKERS = 60 if sys.platform == "win32" else sys.maxsize


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        # One each way, as a two-way pipe would be a Unix socket.
        jobs, self.inbox = context.Pipe(duplex=False)
        self.pipe, answers = context.Pipe(duplex=False)
        self.process = context.Process(target=_serve, args=(jobs, answers), daemon=True)
        with _deaf_to_ctrl_c():
            self.process.start()
        jobs.close()
        answers.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.inbox.close()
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
            worker.inbox.send(job)

    try:
        for worker, first in [(hire(), job) for job in islice(jobs, min(size, MOST_WORKERS))]:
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


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Ctrl-C is for the parent to handle, so where it can be, a worker is born with it blocked."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting the tracker would unblock it, so that comes first.
    resource_tracker.ensure_running()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(jobs: Connection, answers: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            answers.send(measure(jobs.recv()))


def _end_with_parent() -> None:
    """Even in the middle of a job, and even if the parent had no time to say so."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
