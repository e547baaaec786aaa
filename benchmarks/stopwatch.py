"""Runs a command under a cap on its time, and reports `seconds megabytes exit-code` on standard error.

It is a small process of its own because a child's peak memory starts from that of its parent.
"""

import os
import signal
import sys
import time

cap, *command = sys.argv[1:]
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawnp(command[0], command, os.environ, file_actions=quiet)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(cap))
_, status, usage = os.wait4(child, 0)
megabytes = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
print(time.perf_counter() - start, megabytes, os.waitstatus_to_exitcode(status), file=sys.stderr)
