"""`fescf torsion`."""

from pathlib import Path

import click

from fescf.cli.engine import curves_option, loads_of
from fescf.cli.options import cache_option, case_arguments, console, finish, json_option, load, out_option, print_json
from fescf.errors import InputError


@click.command("torsion")
@case_arguments
@json_option
@curves_option
@cache_option
@out_option
def command(
    cases: tuple[Path, ...], overrides: tuple[str, ...], as_json: bool, curves: bool, cache: bool, out: Path | None
) -> None:
    """Torsional vibration: frequencies, critical speeds and M_TN (M53 2.2.2).

    With --out, DIR gets loads.json and each mode's torque over speed as CSV.
    """
    from fescf.engine.export import write_vibrations
    from fescf.views.terminal.loads import print_vibration

    case = load(cases, overrides, cache)
    if case.torsion is None:
        raise InputError("[torsion] is missing; describe the mass-elastic system there, with [[torsion.masses]].")
    loads = loads_of(case, cache)
    if loads.vibration is None:
        raise InputError("[torsion] has nothing to excite it; add a [pressure] curve.")
    if out:
        write_vibrations(loads, out)
    if as_json:
        print_json({"vibration": loads.vibration.to_json(curves), **loads.to_json(curves)})
    else:
        print_vibration(loads, loads.vibration, console())
    finish(loads.ok)
