"""What this process may use of the machine."""

from contextlib import suppress
from pathlib import Path

import psutil


def cores() -> int:
    """Under a scheduler's or `taskset`'s limit too."""
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else psutil.cpu_count() or 1


def free_memory() -> int:
    """Bytes, under a container's or the shell's limit too."""
    limits = [psutil.virtual_memory().available]
    used = psutil.Process().memory_info()
    if hasattr(psutil, "RLIMIT_AS") and (cap := psutil.Process().rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(cap - used.vms)
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - used.rss)
    return int(max(min(limits), 0))
