"""Drawing a report's 3D pictures in a child process.

The child loads VTK while the model is solved, and renders while the caller draws the plots. Where OpenGL is missing or
too old VTK may abort, and then only the child ends. Requests and pictures pass through files in a scratch folder.
"""

import os
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fescf.errors import ComputationError, InputError
from fescf.fem.results import FeResult
from fescf.python_child import start_python
from fescf.store.archive import open_archive, write_archive
from fescf.views.scene.screen import CANNOT_RENDER
from fescf.waiting import result_of

_READY = "ready"
_REQUEST = "request.zip"
_TIMEOUT = 600  # s


class PictureProcess:
    """Serves one order. Close it afterwards."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="fescf-", ignore_cleanup_errors=True)
        self._process = start_python(__name__, "serve()", self._folder.name)
        self._messenger = ThreadPoolExecutor(1)

    def order(self, fe: FeResult) -> None:
        """Have each factor of these models drawn."""
        self._answer = self._messenger.submit(self._send, fe)

    def _send(self, fe: FeResult) -> list[str]:
        write_archive(Path(self._folder.name, _REQUEST), {"fe": fe})
        return self._process.communicate(b"\n")[0].decode(errors="replace").splitlines()

    def pictures(self) -> dict[str, bytes]:
        """Wait for them: JPEG files, by factor."""
        try:
            lines = result_of(self._answer, _TIMEOUT)
        except TimeoutError:
            raise ComputationError(f"They were not drawn within {_TIMEOUT} s.") from None
        except InputError as error:  # no room for the request
            raise ComputationError(str(error)) from error
        if _READY not in lines:
            raise ComputationError(CANNOT_RENDER)
        if status := self._process.returncode:
            cause = f"status {status}" if lines[-1] == _READY else lines[-1]
            raise ComputationError(f"Drawing them failed ({cause}); close other programs, and try again.")
        return {path.stem: path.read_bytes() for path in Path(self._folder.name).glob("*.jpg")}

    def close(self) -> None:
        """End the child, whatever it is doing."""
        self._process.kill()
        self._messenger.shutdown()
        with self._process:  # closes the pipes, and waits
            self._folder.cleanup()


def serve() -> None:
    """The child's whole life."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C, and ends us
    if sys.platform != "win32":
        os.nice(5)  # the solve goes first; afterwards the plots leave a core free
    from fescf.views.scene.field_pane import View
    from fescf.views.scene.hot_spots import governing, hot_spots
    from fescf.views.scene.pictures import FieldPictures

    folder, pictures = Path(sys.argv[1]), FieldPictures()
    pictures.warm_up()
    print(f"\n{_READY}", flush=True)
    if not sys.stdin.readline():  # the parent is gone
        os._exit(0)
    try:
        with open_archive(folder / _REQUEST) as archive:
            spots = hot_spots(archive.decoded(archive.document["fe"], FeResult))
        for name, spot in governing(spots).items():
            # JPEG is ten times quicker to write than PNG, and goes into a PDF as it is.
            pictures.draw(spots, View(spot)).save(folder / f"{name}.jpg", quality=88, subsampling=0)
    except Exception as error:
        print(ascii(error), flush=True)
        os._exit(1)
    os._exit(0)  # the parent waits, and unloading VTK takes a while
