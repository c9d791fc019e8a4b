"""One FE assessment and its report, shared by the tests of the views."""

from pathlib import Path

import pytest

import fescf
from fescf.views.report.build import write_report
from fescf.views.scene.screen import screen

REFERENCE = Path(__file__).parents[1] / "reference"


@pytest.fixture(scope="session")
def assessed(scratch_cache):
    return fescf.assess(fescf.load_case(REFERENCE / "cases/oil-bore-90.toml", REFERENCE / "engines/given-loads.toml"))


@pytest.fixture(scope="session")
def report_without_opengl(assessed, tmp_path_factory):
    """VTK is told to use an X display, and given none: it really fails."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VTK_DEFAULT_OPENGL_WINDOW", "vtkXOpenGLRenderWindow")
        patch.delenv("DISPLAY", raising=False)
        screen.cache_clear()
        report = write_report(assessed, tmp_path_factory.mktemp("report"))
    screen.cache_clear()
    return report
