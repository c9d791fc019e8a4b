"""From a result, or a case, to the report's files."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fescf.assessment import Assessment, ScfResult
from fescf.case.model import Case
from fescf.errors import InputError
from fescf.files import atomic, check_writable, write_text
from fescf.progress import Progress, quiet
from fescf.providers import Provider
from fescf.views.report.illustrator import Illustrator
from fescf.views.report.options import ReportOptions
from fescf.views.report.pdf import NEEDS_TYPST, as_pdf, has_typst
from fescf.views.report.verification import as_recorded
from fescf.views.subject import analysed, is_assessable
from fescf.waiting import result_of

if TYPE_CHECKING:
    from fescf.views.report.verification import VerificationSource


@dataclass(frozen=True)
class Report:
    """What was written, and what could not be."""

    paths: tuple[Path, ...]
    notes: tuple[str, ...]
    result: ScfResult | Assessment | None = field(default=None, repr=False, compare=False)


def write_report(
    result: ScfResult | Assessment,
    folder: str | os.PathLike[str],
    *,
    pdf: bool = True,
    verify: "VerificationSource | None" = None,
    true_cycle: bool = False,
    shaft: bool = False,
    cache: bool = True,
    progress: Progress = quiet,
) -> Report:
    """Write the calculation report, as report.html and report.pdf.

    Args:
        result: What `assess`, `scf` or `load_result` returned. Of factors alone, the report gives no verdict.
        folder: Where the files go. It is made if it does not exist.
        pdf: False writes the HTML alone. The PDF needs the extra "pdf".
        verify: The check of the solver, to be attached: what `fescf.verify` returned, or the path of its JSON.
        true_cycle: Add the true stress cycle, for information. It needs FE factors, and costs one more solve.
        shaft: Add the whole shaft on its bearings, for information. It costs further solves.
        cache: Keep the figures in the cache, and take them from there.
        progress: Called with the name of each stage as it begins.

    Returns:
        The `paths` that were written, and `notes` on any part that had to be left out.

    Raises:
        InputError: The folder cannot be written, `verify` is no check of the solver, or a chapter that was asked for
            needs something that the result lacks. Also if an input file has changed since the result was computed.
        ComputationError: The PDF could not be made, or a further solve failed.
    """
    if not isinstance(result, ScfResult | Assessment):
        raise InputError(f"result is a {type(result).__name__}; give what assess, scf or load_result returned.")
    options = _checked_options(folder, isinstance(result, Assessment), pdf, verify, true_cycle, shaft, cache)
    with Illustrator(cache) as illustrator:
        return _write(result, Path(folder), options, illustrator, progress)


def report_case(
    case: Case,
    folder: str | os.PathLike[str],
    *,
    source: str | Provider = "fem",
    strict: bool = False,
    pdf: bool = True,
    verify: "VerificationSource | None" = None,
    true_cycle: bool = False,
    shaft: bool = False,
    cache: bool = True,
    progress: Progress = quiet,
) -> Report:
    """Analyse a case and write its report, with the drawing begun while the model is solved.

    `source` and `strict` are those of `assess`, and the other arguments those of `write_report`.
    """
    options = _checked_options(folder, is_assessable(case), pdf, verify, true_cycle, shaft, cache)
    with Illustrator(cache) as illustrator:
        illustrator.prepare(case.throw, by_fe=source == "fem")
        result = analysed(case, source, cache, progress, strict=strict)
        return _write(result, Path(folder), options, illustrator, progress)


def _checked_options(
    folder: str | os.PathLike[str], assessed: bool, pdf: bool, verify: Any, true_cycle: bool, shaft: bool, cache: bool
) -> ReportOptions:
    """Refuse before the work what would fail after it."""
    if true_cycle and not assessed:
        raise InputError("The true stress cycle needs an assessment; add the case file with [material] and [engine].")
    path = Path(folder)
    if path.suffix.lower() in (".html", ".pdf") and not path.is_dir():
        raise InputError(f"{path} is a file's name; give a folder, such as {path.with_suffix('')}.")
    check_writable(path)
    checked = None if verify is None else as_recorded(verify)
    return ReportOptions(pdf=pdf, verification=checked, true_cycle=true_cycle, shaft=shaft, cache=cache)


def _write(
    result: ScfResult | Assessment, folder: Path, options: ReportOptions, illustrator: Illustrator, progress: Progress
) -> Report:
    result.require_unchanged_inputs()
    progress("Drawing the figures")
    surface = illustrator.order_surface(result.case.throw, result.fe)
    pictures = illustrator.order_pictures(result.fe) if result.fe and result.fe.models else None
    # Only now, so that the children work while Matplotlib loads.
    from fescf.views.report.contents import compose
    from fescf.views.report.html import as_html

    content = compose(result, options, illustrator, surface, pictures, progress)
    progress("Writing the report")
    html_path, pdf_path = folder / "report.html", folder / "report.pdf"
    with ThreadPoolExecutor(1) as typesetter:
        typeset = typesetter.submit(as_pdf, content.document, content.fonts) if options.pdf and has_typst() else None
        write_text(html_path, as_html(content.document, content.viewer()))
        pages = result_of(typeset) if typeset else None
    if pages:
        with atomic(pdf_path) as scratch:
            scratch.write_bytes(pages)
        return Report((html_path, pdf_path), content.notes, result)
    notes = list(content.notes)
    if options.pdf:
        notes.append(NEEDS_TYPST)
    if pdf_path.exists():
        notes.append(f"{pdf_path} is left from an earlier run, and is not this report.")
    return Report((html_path,), tuple(notes), result)
