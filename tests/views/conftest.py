"""One FE assessment and its report, shared by the tests of the views."""

from pathlib import Path

import pytest

import fescf
from fescf.python_child import start_python
from fescf.views.report.build import write_report
from fescf.views.scene import picture_process

REFERENCE = Path(__file__).parents[1] / "reference"


@pytest.fixture(scope="session")
def assessed(scratch_cache):
    return fescf.assess(fescf.load_case(REFERENCE / "cases/oil-bore-90.toml", REFERENCE / "engines/given-loads.toml"))


@pytest.fixture(scope="session")
def report_without_opengl(assessed, tmp_path_factory):
    """The drawing process aborts, as VTK does on an OpenGL that is too old."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(picture_process, "start_python", lambda *arguments: start_python("os", "abort()"))
        return write_report(assessed, tmp_path_factory.mktemp("report"), cache=False)
