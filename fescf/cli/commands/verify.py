"""`fescf verify`."""

import click

from fescf.cli.options import console, finish, json_option, print_json, progress_display

# Named here so that --help need not import the solver; a test keeps the list true.
PROBLEMS = ("patch", "plain-shaft", "hollow-shaft", "hole", "shoulder", "cross-hole", "le10")


@click.command("verify")
@click.option("--only", multiple=True, type=click.Choice(PROBLEMS), help="Solve just this problem. May be repeated.")
@json_option
def command(only: tuple[str, ...], as_json: bool) -> None:
    """Check the installed solver against known solutions.

    This is the check that Appendices III and VI advise. To attach it to a report, save the output of --json and give
    that file to `fescf report --verify`.
    """
    from fescf.fem.verify.problems import verify
    from fescf.views.terminal.verification import print_verification

    with progress_display() as progress:
        result = verify(only, progress)
    if as_json:
        print_json(result.to_json())
    else:
        print_verification(result, console())
    finish(result.passed)
