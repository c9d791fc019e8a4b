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

    properties = None
    if case.torsion and case.torsion.from_fe:
        from fescf.assessment import scf
        from fescf.fem.properties import throw_properties

        with progress_display() as progress:
            fe = scf(case, cache=cache, progress=progress).fe
        assert fe is not None
        properties = throw_properties(
            next(model for model in fe.models if "torsion" in model.solutions), case.torsion.density
        )
    return engine_loads(case, properties, need_torque=False)
