"""A document as one HTML file that needs no other, and no network."""

import base64
import hashlib
from importlib.resources import files
from typing import Any

import jinja2

from fescf.views.report.document import Document

_ASSETS = files("fescf.views.report") / "assets"


def as_html(document: Document, viewer: dict[str, Any] | None) -> str:
    """Jinja escapes every value. The page's own policy also lets no script run but the viewer."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["base64"] = _base64
    script = "\n".join(_asset(name) for name in ("painters.js", "viewer.js"))
    return environment.from_string(_asset("report.html")).render(
        document=document,
        viewer=viewer,
        style=_asset("report.css"),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
