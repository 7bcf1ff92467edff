"""Ctrl-C while the command is still loading."""

import pytest

# At an import: the first after the command's own two files, or the first of that name.
INTERRUPTER = """
import os, signal, sys

def hook(event, details):
    global pending
    if event == "import" and pending and "bidswarm" in sys.modules:
        if details[0] == {module!r} or not ({module!r} or details[0].startswith("bidswarm")):
            pending = False
            os.kill(os.getpid(), signal.SIGINT)

pending = True
sys.addaudithook(hook)
"""


@pytest.mark.parametrize("module", ["", "argparse", "msgspec._core", "zmq", "numpy.linalg"])
def test_it_ends_with_one_line(bidswarm, patched, tmp_path, module):
    done = bidswarm("run", status=130, env=patched(INTERRUPTER.format(module=module)))
    assert done.stderr == "bidswarm: interrupted\n"
    assert not list(tmp_path.glob("runs/*"))
