"""Starting another Python that runs this very package."""

import os
import subprocess
import sys
from pathlib import Path

_START = "import sys; sys.path[:0] = {{sys.argv.pop(1)}} - {{*sys.path}}; import {module} as child; child.{call}"


def start_python(module: str, call: str, *arguments: str) -> "subprocess.Popen[bytes]":
    """Run `call` in that module, with `arguments` as `sys.argv[1:]`. Its standard input and output are pipes."""
    script, package_parent = _START.format(module=module, call=call), str(Path(__file__).parents[1])
    return subprocess.Popen(
        # -P keeps the working folder off the path, so that a `gmsh.py` beside someone's case is never run.
        [sys.executable, "-P", "-c", script, package_parent, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
