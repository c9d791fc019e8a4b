"""Every console and Python example of the README and the manual runs, page by page, in a copy of the examples.

A ```toml block whose first line is a comment with a file name, such as `# throw.toml`, is saved under that name.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|python|toml)\n(.*?)^```", re.DOTALL | re.MULTILINE)
# Set-up is what runs these tests, so it cannot be run by them.
SET_UP = re.compile(r"(make|pip|git|sudo|source|\.) |\S*python3? -m (pip|venv) |\S*bin/pip ")


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def commands(block):
    lines = re.findall(r"^\$ (.*)", block.replace("\\\n", " "), re.MULTILINE)
    return [line.replace(".venv/bin/", "") for line in lines if not SET_UP.match(line)]


def has_examples(page):
    return any(kind == "python" or (kind == "console" and commands(text)) for kind, text in blocks(page))


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=name_of)
def test_examples_run(page, tmp_path, monkeypatch):
    for folder in ("geometry", "loadcases", "validation", "docs", "tests/reference"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for display in ("DISPLAY", "WAYLAND_DISPLAY"):  # a window would wait for its user
        monkeypatch.delenv(display, raising=False)
    namespace = {"__name__": "example"}
    for kind, text in blocks(page):
        if kind == "python":
            exec(compile(text, name_of(page), "exec"), namespace)
        elif kind == "console":
            for command in commands(text):
                run = subprocess.run(command, shell=True, capture_output=True, text=True, stdin=subprocess.DEVNULL)
                # Status 1 from fescf is a finished run whose shaft fails, which some examples show on purpose.
                allowed = (0, 1) if command.startswith("fescf ") else (0,)
                assert run.returncode in allowed, f"{command}\n{run.stderr}"
                assert "Traceback" not in run.stderr, f"{command}\n{run.stderr}"
        elif name := re.match(r"# ([\w./-]+\.toml)\n", text):
            Path(name[1]).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_and_pictures_exist(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
