"""The window on a virtual display, and the HTML report in Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

import fescf

pytestmark = pytest.mark.slow


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def wait_for(condition, seconds=150):
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end
        time.sleep(0.1)
    return found


@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool")
def test_the_window_answers_its_keys(assessed, tmp_path):
    fescf.save_result(assessed, tmp_path / "stored")
    with running("Xvfb", "-displayfd", "1", "-screen", "0", "1280x860x24", "-nolisten", "tcp", "-noreset") as server:
        env = os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        env.pop("VTK_DEFAULT_OPENGL_WINDOW", None)

        def xdotool(*arguments):
            return subprocess.run(["xdotool", *arguments], env=env, capture_output=True, text=True).stdout

        with running(
            sys.executable, "-m", "fescf", "view", "stored", env=env, cwd=tmp_path, stderr=subprocess.PIPE
        ) as view:
            wait_for(lambda: view.poll() is not None or xdotool("search", "--onlyvisible", "--name", "^fescf$"))
            assert "keys" in view.stdout.readline()
            xdotool("mousemove", "900", "400")
            pictures = []
            for keys in ("", "n m", "s", "Up f", "s o l d b"):
                xdotool("key", *keys.split(), "p")
                path = tmp_path / f"fescf-view-{len(pictures) + 1}.png"
                wait_for(lambda path=path: path.exists() or view.poll() is not None)
                pictures.append(np.asarray(Image.open(path).convert("L"), dtype=int))
            xdotool("key", "q")
            assert view.wait(60) == 0 and "Traceback" not in view.stderr.read()
    for before, after in pairwise(pictures):
        assert (np.abs(after - before) > 8).mean() > 0.03


@contextmanager
def browser(profile, *flags):
    """Yields a function that sends one WebDriver command."""
    with running("chromedriver", "--port=0") as driver:
        port = next(
            int(found[1]) for line in driver.stdout if (found := re.search(r"successfully on port (\d+)", line))
        )

        def send(method, path, **body):
            connection = HTTPConnection("127.0.0.1", port, timeout=120)
            connection.request(method, path, json.dumps(body) if method == "POST" else None)
            response = connection.getresponse()
            value = json.load(response)["value"]
            connection.close()
            assert response.status == 200, value
            return value

        quiet = (
            "--disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
        )
        arguments = ["--headless", "--disable-gpu", *quiet.split(), f"--user-data-dir={profile}", *flags]
        arguments += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        options = {"goog:chromeOptions": {"binary": shutil.which("chromium"), "args": arguments}}
        options["goog:loggingPrefs"] = {"browser": "ALL"}
        session = "/session/" + send("POST", "/session", capabilities={"alwaysMatch": options})["sessionId"]
        try:
            yield lambda path, method="POST", **body: send(method, f"{session}/{path}", **body)
        finally:
            send("DELETE", session)


@pytest.mark.skipif(not (shutil.which("chromium") and shutil.which("chromedriver")), reason="needs Chromium")
@pytest.mark.parametrize(("flag", "context"), [("--enable-unsafe-swiftshader", "webgl2"), ("--disable-3d-apis", "2d")])
def test_the_3d_view_turns_in_chromium(report_without_opengl, tmp_path, flag, context):
    with browser(tmp_path, flag, "--window-size=900,900") as send:

        def run(script):
            return send("execute/sync", script=f"const canvas = document.querySelector('canvas'); {script}", args=[])

        def picture():
            return run("return canvas.toDataURL()")

        send("url", url=report_without_opengl.paths[0].as_uri())
        canvas = run("canvas.scrollIntoView({block: 'center'}); return canvas")
        assert run(f"return canvas.getContext('{context}') !== null")
        first = picture()
        assert len(first) > 20_000  # a blank canvas packs far smaller
        drag = [
            {"type": "pointerMove", "origin": canvas, "x": 0, "y": 0},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerMove", "origin": "pointer", "x": 120, "y": 30, "duration": 0},
            {"type": "pointerUp", "button": 0},
        ]
        send("actions", actions=[{"type": "pointer", "id": "mouse", "actions": drag}])
        assert wait_for(lambda: picture() != first, 30)
        run("document.querySelectorAll('button').forEach((button) => button.click())")
        assert run("return [...document.images].every((image) => image.naturalWidth > 0)")
        assert run("return performance.getEntriesByType('resource').length") == 0
        assert run("return document.documentElement.scrollWidth <= window.innerWidth")
        assert [entry for entry in send("se/log", type="browser") if entry["level"] == "SEVERE"] == []
