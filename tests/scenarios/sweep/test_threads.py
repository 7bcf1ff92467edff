"""A Dask worker runs samples on threads of one process, so they may share nothing."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import bidswarm
from scenarios.options import Inputs
from scenarios.sweep.jobs import Job, measure


@pytest.mark.parametrize("protocol", ["auction", "exact", "cbaa"])
def test_samples_on_threads_measure_as_they_do_alone(protocol):
    # Past 64 robots, a set of them no longer fits msgpack's integers.
    settings = bidswarm.Settings(protocol=protocol, simulate=True)
    matrices = (np.random.default_rng(seed).integers(1, 99, (70, 4)) for seed in range(4))
    missions = (bidswarm.from_matrix(values, group_size=2) for values in matrices)
    jobs = [Job(((), 0), mission, settings, Inputs()) for mission in missions]
    alone = list(map(measure, jobs))
    assert not any(measures.error for measures in alone)
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(len(jobs)) as threads:
            assert list(threads.map(measure, jobs)) == alone
    finally:
        sys.setswitchinterval(usual_s)
    assert gc.isenabled()
