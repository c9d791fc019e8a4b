"""The engine's loads for a study that has no assessment at hand."""

from typing import TYPE_CHECKING

from fescf.case.model import Case

if TYPE_CHECKING:
    from fescf.engine.results import EngineLoads


def loads_of(case: Case) -> "EngineLoads":
    """With an FE solve only where the torsional system takes the throw's stiffness from it."""
    from fescf.assessment import assess
    from fescf.engine.loads import engine_loads

    return assess(case).loads if case.torsion and case.torsion.from_fe else engine_loads(case, need_torque=False)
