"""`fescf report`."""

from pathlib import Path

import click

from fescf.cli.options import cache_option, case_arguments, finish, folder_option, note, progress_display, source_option
from fescf.cli.subject import result_of


@click.command("report")
@case_arguments
@source_option
@cache_option
@folder_option("Write report.html and report.pdf into DIR.", "report")
@click.option(
    "--verify",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Attach the solver check: the output of `fescf verify --json`.",
)
@click.option("--true-cycle", is_flag=True, help="Add the true stress cycle, for information. It costs one more solve.")
@click.option("--no-pdf", is_flag=True, help="Write the HTML alone.")
def command(
    cases: tuple[Path, ...],
    overrides: tuple[str, ...],
    source: str,
    cache: bool,
    out: Path,
    verify: Path | None,
    true_cycle: bool,
    no_pdf: bool,
) -> None:
    """Write the calculation report, as HTML and PDF.

    CASE is one or more case files, or a result stored with --out, which is reported without solving.
    """
    from fescf.views.report.verification import read_verification

    checked = read_verification(verify) if verify else None
    result = result_of(cases, overrides, source, cache)
    from fescf.views.report.build import write_report

    with progress_display() as progress:
        report = write_report(result, out, pdf=not no_pdf, verify=checked, true_cycle=true_cycle, progress=progress)
    for text in report.notes:
        note(text, fg="yellow")
    note(getattr(result, "summary", "The report holds factors only: a verdict needs [material], [engine] and loads."))
    click.echo("\n".join(f"Wrote {path}" for path in report.paths))
    finish(result.ok)
