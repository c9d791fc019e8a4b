"""An FE sweep on two workers gives the serial run's numbers, also when it is killed and resumed; and its throughput.

python -m validation.sweep [--points 20]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).parents[1]
SWEEP = ["sweep", "geometry/medium-speed.toml", "loadcases/given-loads.toml", "--no-cache", "--json"]
FREE = ["--vary=R_H=10:16", "--vary=R_G=11:18", "--vary=W=72:90"]


def start(points: int, workers: int, folder: Path) -> "subprocess.Popen[str]":
    """The sweep, as a process of its own."""
    options = [f"--lhs={points}", f"--workers={workers}", f"--out={folder}"]
    command = [sys.executable, "-m", "fescf", *SWEEP, *FREE, *options]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)


def run(points: int, workers: int, folder: Path) -> tuple[dict[str, Any], float]:
    """The result, and the seconds that the whole process took."""
    begun = time.perf_counter()
    output = start(points, workers, folder).communicate()[0]
    return json.loads(output), time.perf_counter() - begun


def kill_half_way(points: int, folder: Path) -> tuple[int, int]:
    """The points that were saved, and the processes that outlived the sweep."""

    def saved() -> int:
        return len(list(folder.glob("points/[!.]*.json")))

    process = start(points, 2, folder)
    while saved() < points // 2:
        if process.poll() is not None:
            sys.exit("The sweep ended before it could be killed.")
        time.sleep(0.05)
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.wait()
    left = [child for child in psutil.wait_procs(children, 10)[1] if child.status() != psutil.STATUS_ZOMBIE]
    for child in left:
        child.kill()
    return saved(), len(left)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=20)
    count = parser.parse_args().points
    with tempfile.TemporaryDirectory() as scratch:
        serial, serial_time = run(count, 1, Path(scratch, "serial"))
        parallel, parallel_time = run(count, 2, Path(scratch, "parallel"))
        kept, orphans = kill_half_way(count, Path(scratch, "killed"))
        resumed, _ = run(count, 2, Path(scratch, "killed"))
    checks = {
        "Every point meets the mesh criteria": all(point["criteria_met"] for point in serial["points"]),
        "Two workers give the serial numbers, to the last digit": parallel["points"] == serial["points"],
        "So does the sweep that was killed and resumed": resumed["points"] == serial["points"],
        f"It kept {kept} points, and solved only the others": resumed["geometries"] == count - kept > 0,
        "No process outlived the kill": not orphans,
    }
    for claim, holds in checks.items():
        print(f"{'yes' if holds else 'NO '} {claim}")
    for name, seconds in (("Serial, on all cores", serial_time), ("Two workers", parallel_time)):
        print(f"{name}: {seconds:.0f} s, {3600 * count / seconds:.0f} points an hour")
    print(f"Throughput against serial: {serial_time / parallel_time:.2f}")
    sys.exit(0 if all(checks.values()) else 1)
