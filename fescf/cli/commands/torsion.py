"""`fescf torsion`."""

from pathlib import Path

import click

from fescf.cli import options
from fescf.errors import InputError


@click.command("torsion")
@options.loads_options
def command(
    cases: tuple[Path, ...], overrides: tuple[str, ...], as_json: bool, curves: bool, cache: bool, out: Path | None
) -> None:
    """Torsional vibration: frequencies, critical speeds and M_TN (M53 2.2.2).

    With --out, DIR gets loads.json and each mode's torque over speed as CSV.
    """
    from fescf.assessment.stages import loads_of
    from fescf.views.load_tables import write_vibrations
    from fescf.views.terminal.loads import print_vibration

    case = options.load(cases, overrides, cache)
    if case.torsion is None:
        raise InputError("[torsion] is missing; describe the mass-elastic system there, with [[torsion.masses]].")
    with options.progress_display() as progress:
        loads = loads_of(case, cache, progress)
    if loads.vibration is None:
        raise InputError("[torsion] has nothing to excite it; add a [pressure] curve.")
    if out:
        write_vibrations(loads, out)
    if as_json:
        options.print_json({"vibration": loads.vibration.to_json(curves), **loads.to_json(curves)})
    else:
        print_vibration(loads, loads.vibration, options.console())
    options.finish(loads.ok)
