"""What `fescf loads` and `fescf torsion` share."""

from typing import TYPE_CHECKING

import click

from fescf.cli.options import progress_display

if TYPE_CHECKING:
    from fescf.case.model import Case
    from fescf.engine.results import EngineLoads

curves_option = click.option("--curves", is_flag=True, help="With --json: include every curve, point by point.")


def loads_of(case: "Case", cache: bool) -> "EngineLoads":
    """The loads, after an FE analysis where the mass-elastic system asks for one."""
    from fescf.engine.loads import engine_loads

    if not (case.torsion and case.torsion.from_fe):
        return engine_loads(case, need_torque=False)
    from fescf.assessment import scf
    from fescf.assessment.grounds import loads_with_fe

    with progress_display() as progress:
        return loads_with_fe(case, scf(case, cache=cache, progress=progress))
