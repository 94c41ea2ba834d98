"""On PYTHONPATH, this takes from every interpreter what Windows lacks of fork and alarm."""

import os
import signal

del os.fork, os.forkpty, os.register_at_fork
del signal.alarm, signal.setitimer, signal.SIGALRM
