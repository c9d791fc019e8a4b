"""Running gmsh in a child process, where a crash or a hang of OpenCASCADE cannot take the caller with it.

Only this process and its own child exchange pickles, over their private pipes; no file is ever unpickled.
"""

import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO, Self

from fescf.errors import ComputationError, FescfError
from fescf.python_child import start_python
from fescf.waiting import result_of

SYSTEM_LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
_KILLED = -9  # the status after SIGKILL, from the user or for lack of memory


class GmshCrash(ComputationError):
    """gmsh ended by a fault of its own, so that another algorithm may succeed."""


class GmshProcess:
    """A child with gmsh initialised. gmsh's model lasts from one call to the next. Use it in a `with` block."""

    def __init__(self) -> None:
        self._process = start_python(__name__, "serve()")
        # A pipe can block in either direction, and on Windows Ctrl-C does not end that. So threads do the waiting.
        self._writer = ThreadPoolExecutor(1)
        self._reader = ThreadPoolExecutor(1)

    def start(self, function: str, *arguments: Any, timeout: float = 600.0) -> Callable[[], Any]:
        """Begin `module:name(*arguments)` after earlier requests. Calling the result waits for its value."""
        assert self._process.stdout
        self._writer.submit(self._send, pickle.dumps((function, arguments)))
        return partial(self._wait, self._reader.submit(pickle.load, self._process.stdout), timeout)

    def _send(self, request: bytes) -> None:
        assert self._process.stdin
        with suppress(OSError):  # a dead child is reported by the wait
            self._process.stdin.write(request)
            self._process.stdin.flush()

    def _wait(self, reading: "Future[Any]", timeout: float) -> Any:
        """An error in the child is raised here; a crash or a hang as a ComputationError."""
        try:
            answer = result_of(reading, timeout)
        except TimeoutError:
            self._process.kill()
            raise ComputationError(
                f"gmsh gave no answer within {timeout:g} s and was stopped; look for slivers in the geometry."
            ) from None
        except (EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)
            self._process.kill()  # in case it lives on, and only its answer was damaged
            status = self._process.wait()
            kind = ComputationError if status == _KILLED else GmshCrash
            raise kind(
                f"gmsh stopped abruptly (status {status}). It ran out of memory, was killed, or crashed "
                "on this geometry; if faces nearly touch, changing a dimension by 0.1 % often helps."
            ) from None
        if isinstance(answer, FescfError):
            raise answer
        return answer

    def call(self, function: str, *arguments: Any, timeout: float = 600.0) -> Any:
        """Run `module:name(*arguments)` in the child and wait for its value."""
        return self.start(function, *arguments, timeout=timeout)()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the child, whatever it is doing."""
        self._process.kill()
        self._process.wait()
        self._writer.shutdown()
        self._reader.shutdown()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()


def serve() -> None:
    """The child's main loop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C, and ends us
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # OpenCASCADE prints to standard output
    # On Windows a library that looks at standard input as it loads, as libgfortran does, hangs while a thread reads
    # there. So gmsh loads before the thread starts, and libraries that load later find an empty standard input.
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    failure = _start_gmsh()
    requests: queue.SimpleQueue[tuple[str, tuple[Any, ...]]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        function, arguments = requests.get()
        pickle.dump(failure or _answer(function, arguments), answers)
        answers.flush()


def _listen(pipe: BinaryIO, requests: "queue.SimpleQueue[tuple[str, tuple[Any, ...]]]") -> None:
    """Pass on requests. The pipe closes when the parent dies, and then this process ends even in mid-mesh."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _start_gmsh() -> ComputationError | None:
    try:
        import gmsh
    except (OSError, ImportError) as error:
        way_out = "Install it again: python -m pip install --force-reinstall gmsh"
        if sys.platform == "linux":
            way_out = f"On Debian or Ubuntu: sudo apt-get install {SYSTEM_LIBRARIES}"
        return ComputationError(f"gmsh cannot be loaded ({error}). {way_out}")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", 1)  # for a repeatable mesh
    return None


def _answer(function: str, arguments: tuple[Any, ...]) -> Any:
    module, name = function.split(":")
    try:
        return getattr(importlib.import_module(module), name)(*arguments)
    except FescfError as error:
        return error
    except Exception as error:  # gmsh raises bare Exceptions
        return ComputationError(f"gmsh failed in {name}: {type(error).__name__}: {error}")
