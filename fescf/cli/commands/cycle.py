"""`fescf cycle`."""

from pathlib import Path

import click

from fescf.cli import options
from fescf.errors import InputError
from fescf.files import write_text


@click.command("cycle")
@options.case_arguments
@click.option("--findley-k", type=float, help="Weight of the normal stress. The default, 0.157, matches von Mises.")
@click.option(
    "--drive-end",
    type=click.IntRange(1, 2),
    default=2,
    show_default=True,
    help="The journal by which the power leaves: 1 at x = 0, 2 at x = L3.",
)
@options.out_option
@options.cache_option
@options.json_option
def command(
    cases: tuple[Path, ...],
    overrides: tuple[str, ...],
    findley_k: float | None,
    drive_end: int,
    out: Path | None,
    cache: bool,
    as_json: bool,
) -> None:
    """Trace the true stress cycle, and show the margin that the rule hides.

    For information only: the exit status is that of the M53 verdict. --out writes the maps as PNG and VTP.
    """
    from fescf.assessment import assess
    from fescf.design.true_cycle import true_cycle
    from fescf.design.true_cycle.criteria import FINDLEY_K
    from fescf.store.json_text import json_text
    from fescf.views.terminal.cycle import print_cycle

    k = FINDLEY_K if findley_k is None else findley_k
    if not 0 <= k <= 1:
        raise InputError(f"--findley-k {k:g} is not a value for steel; give 0 to 1.")
    case = options.load(cases, overrides, cache)
    with options.progress_display() as progress:
        assessment = assess(case, cache=cache, progress=progress)
        result = true_cycle(assessment, k, drive_end, progress)
    data = result.to_json() | {"acceptable": assessment.acceptable, "warnings": list(assessment.warnings)}
    options.print_json(data) if as_json else print_cycle(result, assessment, options.console())
    if out:
        from fescf.views.cycle_map import save_cycle_maps

        write_text(out / "cycle.json", json_text(data))
        files = [out / "cycle.json", *save_cycle_maps(result, out, options.note)]
        options.note(f"Wrote {', '.join(map(str, files))}")
    options.finish(assessment.ok)
