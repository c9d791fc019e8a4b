"""The queue of long jobs. One runs at a time, in a child process that a cancel ends at once."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import psutil

import fescf
from fescf.web.messages import message_of

MOST_JOBS = 8

# -P keeps the working folder off the path, so that no file beside someone's case is ever run.
_START = "import sys; sys.path[:0] = {sys.argv[1]} - {*sys.path}; from fescf.web.worker import main; main()"


@dataclass(eq=False)
class Job:
    """One task of the worker. `finish` is called once, in the queue's thread, however the job ended."""

    title: str
    task: Literal["solve", "open", "report"]
    folder: Path
    finish: Callable[["Job"], None]
    source: str = "fem"
    stage: str = "Waiting"
    started: float | None = None  # by time.monotonic
    cancelled: bool = False
    error: str = ""

    @property
    def succeeded(self) -> bool:
        """Of a job that has ended."""
        return not (self.cancelled or self.error)


class JobQueue:
    """`jobs` holds the running job first, and then those that wait."""

    def __init__(self) -> None:
        self.jobs: tuple[Job, ...] = ()
        self.failed: Job | None = None  # the last that failed, until another is queued
        self._changed, self._closed = threading.Condition(), False
        self._process: subprocess.Popen[bytes] | None = None
        self._thread = threading.Thread(target=self._work, name="jobs", daemon=True)
        self._thread.start()

    def require_room(self) -> None:
        """InputError if the queue is full."""
        if len(self.jobs) >= MOST_JOBS:
            raise fescf.InputError(f"{MOST_JOBS} jobs are in the queue already; wait for one, or cancel one.")

    def submit(self, job: Job) -> None:
        """Put a job at the end."""
        with self._changed:
            self.jobs, self.failed = (*self.jobs, job), None
            self._changed.notify()

    def cancel(self, job: Job) -> None:
        """End it with all its processes, or skip it if it still waits."""
        with self._changed:
            if job not in self.jobs:
                return
            job.cancelled, job.stage = True, "Cancelled"
            if self._process and job is self.jobs[0]:
                _kill_tree(self._process.pid)

    def close(self) -> None:
        """Cancel everything, and wait until it has ended."""
        with self._changed:
            self._closed = True
            for job in self.jobs:
                self.cancel(job)
            self._changed.notify()
        self._thread.join(10)

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self.jobs or self._closed)
                if not self.jobs:
                    return
                job = self.jobs[0]
            for step in (self._run, job.finish):
                try:
                    step(job)
                except Exception as error:  # the thread must outlive any job
                    job.error = message_of(error)
            with self._changed:
                self.jobs = self.jobs[1:]
                if job.error and not job.cancelled:
                    self.failed = job

    def _run(self, job: Job) -> None:
        package_parent = str(Path(fescf.__file__).parents[1])
        arguments = [package_parent, str(os.getpid()), job.task, str(job.folder), job.source]
        # A killed process cannot tidy up, so its temporary files go where this one can.
        with tempfile.TemporaryDirectory(prefix="fescf-", ignore_cleanup_errors=True) as scratch:
            with self._changed:
                if job.cancelled:
                    return
                job.started, job.stage = time.monotonic(), "Starting"
                process = self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START, *arguments],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "TMPDIR": scratch},
                )
            with process:
                assert process.stdout
                for line in process.stdout:
                    with suppress(ValueError, AttributeError):  # a library may print too
                        message = json.loads(line)
                        job.stage, job.error = message.get("stage", job.stage), message.get("error", job.error)
                with self._changed:
                    self._process = None
        if process.returncode and not job.error:
            job.error = (
                f"The computation stopped abruptly (status {process.returncode}). It may have run out of memory; "
                "close other programs, or lower fem.max_unknowns."
            )


def _kill_tree(pid: int) -> None:
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        parent.suspend()  # so that it starts no further child while they are listed
        try:
            for child in parent.children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
        finally:
            parent.kill()
