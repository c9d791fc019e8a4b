"""`fescf staircase`."""

from pathlib import Path

import click

from fescf.cli.options import console, finish, json_option, print_json

_POSITIVE = click.FloatRange(1e-9, 1e12)


@click.command("staircase")
@click.argument("record", type=click.Path(path_type=Path))
@click.option("--column", metavar="NAME", help="Column of the levels, by name or by number from 1.")
@click.option("--increment", type=_POSITIVE, metavar="STEP", help="Step between levels; else found from the record.")
@click.option("--lower-end", is_flag=True, help="The samples stand for the lower end of the acceptance range.")
@click.option("--deviation", type=_POSITIVE, metavar="S", help="A safe standard deviation; counts if it is the larger.")
@json_option
def command(
    record: Path, column: str | None, increment: float | None, lower_end: bool, deviation: float | None, as_json: bool
) -> None:
    """Evaluate a staircase fatigue test (Appendix IV).

    RECORD is a table with a row for each test: its "stress", its "outcome" (failure or run-out) or "cycles", and for a
    modified staircase its "specimen".
    """
    from fescf.assessment import staircase
    from fescf.assessment.as_json import plain

    result = staircase(
        record, int(column) if column and column.isdecimal() else column, increment, lower_end, deviation
    )
    if as_json:
        print_json({**plain(result), "acceptable": result.ok})
    else:
        from fescf.views.terminal.strength import print_staircase

        print_staircase(result, console())
    finish(result.ok)
