"""The command as a process of its own: settings that a library may not make, and a Ctrl-C that is always prompt."""

import ctypes
import gc
import os
import signal
import socket
import sys
import threading
import time
from contextlib import suppress

from jackup.cli.unused import put_off_unused_modules
from jackup.forking import PERMISSION
from jackup.outputs import WRITING

_INTERRUPTED = 130
_GRACE_SECONDS = 0.7
_SHOW_CURSOR = "\x1b[?25h\n"
# glibc's M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, in bytes.
_ALLOCATOR_SETTINGS = {-1: 256_000_000, -2: 64_000_000, -3: 32_000_000}


def run() -> None:
    # Batches have threads of their own. More under each would only spin, on matrices this small.
    threads = {os.environ.setdefault(f"{name}_NUM_THREADS", "1") for name in ("OPENBLAS", "MKL", "OMP")}
    PERMISSION.is_given = threads == {"1"}  # a pool of OpenMP's hangs in a copy of the process
    # Loading the libraries makes a million objects that all stay, and sifting them again and again is slow.
    gc.set_threshold(200_000, 50, 50)
    _reuse_freed_memory()
    put_off_unused_modules()
    _watch_for_ctrl_c()
    try:
        from jackup.cli.app import main

        main()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        gc.freeze()  # and so is a last sift on the way out


def _reuse_freed_memory() -> None:
    """Each batch needs about what the last one freed. Handed back to Linux, every page must be cleared again."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):  # another C library may have no such settings
            for setting, value in _ALLOCATOR_SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, value)


def _watch_for_ctrl_c() -> None:
    """Python only notices it between its own steps, and a long batch or a solver's search is a single one."""
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach())

    def watch() -> None:
        while signal.SIGINT not in heard.recv(16):
            pass
        time.sleep(_GRACE_SECONDS)
        with WRITING:
            if sys.stderr.isatty():
                os.write(2, _SHOW_CURSOR.encode())
            os._exit(_INTERRUPTED)

    threading.Thread(target=watch, daemon=True).start()
