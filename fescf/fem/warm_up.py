"""Getting the kernels ready while gmsh meshes."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fescf.fem.solver import kernel_cache
from fescf.machine import cores
from fescf.python_child import start_python


@contextmanager
def kernels_made_ready() -> Iterator[None]:
    """Import the solver before the block, and compile or load its kernels after it.

    In the first run after installing, a second process works through the kernels from the other end. Each finds in
    the cache what the other has finished.
    """
    helper = _start_helper() if cores() > 1 and kernel_cache.is_empty() else None
    try:
        import fescf.fem.refinement  # noqa: F401

        yield
        compile_kernels()
    finally:
        if helper:
            helper.kill()
            helper.communicate()


def compile_kernels(backward: bool = False) -> None:
    """Or load them, where they are in the cache."""
    from fescf.fem.solver import compiler, kernels, sweeps  # noqa: F401

    for dispatcher, argument_types in compiler.KERNELS[:: -1 if backward else 1]:
        dispatcher.compile(argument_types)


def _start_helper() -> "subprocess.Popen[bytes] | None":
    with suppress(OSError):
        return start_python(__name__, "compile_kernels(backward=True)")
    return None
