"""`fescf scf`."""

from typing import Any

import click

from fescf.cli.analysis import analysis_options, run_analysis
from fescf.cli.options import console


@click.command("scf")
@analysis_options
def command(**options: Any) -> None:
    """Find the stress concentration factors of a throw.

    Each is shown beside the rule's formula, with that formula's range and the two mesh criteria.
    """
    from fescf.assessment import ScfResult, scf

    def show(result: ScfResult) -> None:
        from fescf.views.terminal.factors import print_scf

        print_scf(result, console())

    run_analysis(scf, show, **options)
