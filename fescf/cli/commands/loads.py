"""`fescf loads`."""

from pathlib import Path

import click

from fescf.cli.engine import curves_option, loads_of
from fescf.cli.options import cache_option, case_arguments, console, finish, json_option, load, out_option, print_json


@click.command("loads")
@case_arguments
@json_option
@curves_option
@cache_option
@out_option
def command(
    cases: tuple[Path, ...], overrides: tuple[str, ...], as_json: bool, curves: bool, cache: bool, out: Path | None
) -> None:
    """The alternating loads of each operating mode (M53 2.1).

    With --out, DIR gets loads.json and each mode's curves over the cycle as CSV.
    """
    from fescf.engine.export import write_cycles
    from fescf.views.terminal.loads import print_loads

    case = load(cases, overrides, cache)
    loads = loads_of(case, cache)
    if out:
        write_cycles(loads, out)
    if as_json:
        print_json(loads.to_json(curves))
    else:
        print_loads(case, loads, console())
    finish(loads.ok)
