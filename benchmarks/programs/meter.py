"""Runs a command, then prints its seconds, CPU seconds and peak MB on standard error.

A process of its own, because a child inherits its parent's peak memory as a floor.
"""

import os
import sys
import time

started_s = time.monotonic()
_, status, used = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
figures = [time.monotonic() - started_s, used.ru_utime + used.ru_stime, used.ru_maxrss * 1024e-6]
print(f"\n{figures}", file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
