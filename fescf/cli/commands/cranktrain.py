"""`fescf cranktrain`."""

from pathlib import Path

import click

from fescf.cli.options import case_arguments, console, finish, json_option, load, print_json


@click.command("cranktrain")
@case_arguments
@json_option
def command(cases: tuple[Path, ...], overrides: tuple[str, ...], as_json: bool) -> None:
    """Check the nose, flange, flywheel and connecting rod.

    Each part that the case has a table for gets its margins. None of them counts in the M53 verdict.
    """
    from fescf.design.cranktrain.sizing import size_cranktrain
    from fescf.views.terminal.cranktrain import print_cranktrain

    result = size_cranktrain(load(cases, overrides))
    print_json(result.to_json()) if as_json else print_cranktrain(result, console())
    finish(result.ok)
