"""The child process that does one long job in a run's folder, so that the page stays alive and can cancel it.

It prints one JSON object a line: {"stage": ...} as it goes, and {"error": ...} if it fails.
"""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

import fescf
from fescf import forms
from fescf.web.messages import message_of

SUMMARY_FILE, VIEW_FILE, RESULT_FILE, NOTES_FILE = "summary.json", "view.html", "result.fescf", "report.json"


def solve(folder: Path, source: str) -> None:
    """As `fescf assess` or `fescf scf` on the run's case file."""
    _say(stage="Reading the case")
    case = fescf.load_case(folder / forms.CASE_FILE)
    stage = fescf.assess if case.material else fescf.scf
    result = stage(case, source=source, progress=lambda text: _say(stage=text))
    _say(stage="Storing the result")
    fescf.save_result(result, folder)
    _summarise(result, folder)


def open_result(folder: Path, source: str) -> None:
    """Take the case and its files out of a stored result."""
    _say(stage="Opening the stored result")
    result, files = fescf.load_result(folder / RESULT_FILE), forms.CaseFolder(folder / "files")
    forms.write_case(forms.values_of(result, files), files, folder)
    _summarise(result, folder)


def report(folder: Path, source: str) -> None:
    """As `fescf report` on the run's stored result."""
    _say(stage="Opening the stored result")
    result = fescf.load_result(folder / RESULT_FILE)
    written = fescf.write_report(result, folder, progress=lambda text: _say(stage=text))
    forms.write_text(folder / NOTES_FILE, json.dumps(written.notes))


def _summarise(result: "fescf.Assessment | fescf.ScfResult", folder: Path) -> None:
    """Write all that the page shows, so that the server never holds an FE model."""
    summary: dict[str, Any] = {
        "result": result.to_json(),
        "ok": result.ok,
        "source": result.scf.source if isinstance(result, fescf.Assessment) else result.source,
        "values": forms.values_of(result, forms.CaseFolder(folder / "files"), measured=True),
        "advice": forms.advice_to_try(result) if isinstance(result, fescf.Assessment) else [],
        "no_view": "",
    }
    if result.fe:
        _say(stage="Preparing the 3D view")
        try:
            forms.write_text(folder / VIEW_FILE, fescf.view_3d(result).html)
        except Exception as error:  # the verdict is worth having without its picture
            summary["no_view"] = message_of(error)
    forms.write_text(folder / SUMMARY_FILE, json.dumps(summary))


def _say(**message: Any) -> None:
    print(json.dumps(message), flush=True)


def _end_with(server: psutil.Process) -> None:
    """Outlive no server, however that was ended. gmsh's process ends with this one."""
    with suppress(psutil.Error):
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def main() -> None:
    """Arguments: the server's process id, the task, the run's folder, and the source of the factors."""
    server, task, folder, source = sys.argv[-4:]
    threading.Thread(target=_end_with, args=(psutil.Process(int(server)),), daemon=True).start()
    try:
        {"solve": solve, "open": open_result, "report": report}[task](Path(folder), source)
    except Exception as error:
        _say(error=forms.without_folder(message_of(error), Path(folder)))
        sys.exit(1)
