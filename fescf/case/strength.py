"""The tables that say how strong the shaft is, and how it is judged."""

from typing import Literal, Self

from pydantic import model_validator

from fescf.case.base import Table, key
from fescf.case.fatigue import FatigueTests
from fescf.case.treatment import Treatments
from fescf.case.webs import length


class Material(Table):
    """The steel: least values from longitudinal specimens (M53 1.4)."""

    sigma_B: float = key("Minimum tensile strength", "N/mm²", ge=200, le=2500)
    process: Literal["free-form", "grain-flow", "drop-forged", "cast-rolled"] = key(
        "How the shaft is made, which sets K", default="free-form"
    )
    designation: str = key("Name of the steel, for the report", default="")
    forging: str = key("Description of the forging process, for the report", default="")
    yield_strength: float | None = key("Minimum yield strength", "N/mm²", default=None, ge=100, le=2500)
    reduction_of_area: float | None = key("Reduction in area at break", "%", default=None, gt=0, le=100)
    elongation: float | None = key("Elongation A5", "%", default=None, gt=0, le=100)
    impact_energy: float | None = key("Impact energy KV", "J", default=None, gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.yield_strength and self.yield_strength > self.sigma_B:
            raise ValueError(
                f"material.yield_strength = {self.yield_strength:g} is above the tensile strength "
                f"sigma_B = {self.sigma_B:g}; check both."
            )
        return self


class GivenFactors(Table):
    """Measured or otherwise known factors (M53 3.1). Each wins over the computed one."""

    alpha_B: float | None = key("Crankpin fillet, bending", default=None, ge=0.01, le=100)
    alpha_T: float | None = key("Crankpin fillet, torsion", default=None, ge=0.01, le=100)
    beta_B: float | None = key("Journal fillet, bending", default=None, ge=0.01, le=100)
    beta_T: float | None = key("Journal fillet, torsion", default=None, ge=0.01, le=100)
    beta_Q: float | None = key("Journal fillet, radial force", default=None, ge=-100, le=100)
    beta_BQ: float | None = key("Journal fillet, 3-point bending (method 2)", default=None, ge=0.01, le=100)
    gamma_B: float | None = key("Oil bore outlet, bending", default=None, ge=0.01, le=100)
    gamma_T: float | None = key("Oil bore outlet, torsion", default=None, ge=0.01, le=100)
    basis: str = key("Where they come from, for the report", default="")

    @property
    def values(self) -> dict[str, float]:
        """Those that are given, by name."""
        return self.model_dump(exclude={"basis"}, exclude_none=True)


class Method(Table):
    """Choices that the rule leaves open."""

    journal: int = key("Journal bending by method 1 (β_B, β_Q) or 2 (β_BQ) of Appendix III", default=1, ge=1, le=2)
    sigma_axial: float | None = key(
        "Calculated stress from axial vibration, in place of a crosshead engine's 20",
        "N/mm²",
        default=None,
        ge=0,
        le=500,
    )
    local_stresses: Literal["auto", "equations"] = key(
        'Under a treated surface: the FE field where the factors are from FE ("auto"), or equations 3.1 to 3.4',
        default="auto",
    )


class ShrinkFit(Table):
    """The joint between journal and web of a semi-built shaft (M53 8)."""

    D_S: float = length("Shrink diameter")
    D_A: float = length("Outside diameter of the web, or twice the least distance from journal axis to its contour")
    L_S: float = length("Length of the shrink fit")
    Z: float = length("Oversize on the diameter; the least, if Z_upper is given")
    Z_upper: float | None = length("The largest oversize that the tolerances allow; Z if left out", default=None)
    sigma_SP: float = key("Minimum yield strength of the journal", "N/mm²", ge=100, le=2500)
    sigma_SW: float = key("Minimum yield strength of the web", "N/mm²", ge=100, le=2500)
    M_max: float | None = key(
        "Largest absolute torque; the loads' M_Tmax if left out", "N·m", default=None, gt=0, le=1e12
    )
    S_R: float = key("Safety factor against slipping", default=2.0, ge=1, le=100)
    mu: float = key("Coefficient of static friction", default=0.2, ge=0.01, le=1)
    experiments: str = key("The experiments that document S_R below 2 or mu above 0.2", default="")
    E_m: float = key("Young's modulus", "N/mm²", default=205_000.0, ge=50_000, le=400_000)
    Z_min_fem: float | None = length("Least oversize by your own FE analysis, used where 8.2 is not met", default=None)
    Z_max_fem: float | None = length("Largest oversize by that analysis", default=None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        faults = []
        if self.D_A <= self.D_S:
            faults.append(f"shrink_fit.D_A = {self.D_A:g} leaves no web around D_S = {self.D_S:g}; give a larger one.")
        if self.Z_upper is not None and self.Z_upper < self.Z:
            faults.append(f"shrink_fit.Z_upper = {self.Z_upper:g} is below Z = {self.Z:g}; give the least as Z.")
        if (self.Z_min_fem is None) != (self.Z_max_fem is None):
            faults.append("shrink_fit.Z_min_fem and Z_max_fem belong together; give both or neither.")
        if faults:
            raise ValueError("\n".join(faults))
        return self


class StrengthTables(Table):
    """The tables of a case that the verdict needs besides throw and loads."""

    material: Material | None = key("The steel", default=None)
    factors: GivenFactors = key("Factors that are known, and win over computed ones", default_factory=GivenFactors)
    method: Method = key("Choices that the rule leaves open", default_factory=Method)
    shrink_fit: ShrinkFit | None = key("The shrink fit of a semi-built shaft", default=None)
    fatigue: FatigueTests = key("Tested fatigue strengths, by location", default_factory=FatigueTests)
    treatment: Treatments = key("Surface treatment, by location", default_factory=Treatments)
