import resource

import psutil
import pytest

MOST_BYTES = 2 * 1024**3


@pytest.fixture(autouse=True)
def capped_memory():
    """An input that asks for too much gives a MemoryError, which fails its test."""
    before = resource.getrlimit(resource.RLIMIT_AS)
    most = psutil.Process().memory_info().vms + MOST_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (most, before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_AS, before)
