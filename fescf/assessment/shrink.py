"""The shrink fit of a case (M53 8)."""

from typing import TYPE_CHECKING

from fescf.assessment.results import ShrinkFitResult
from fescf.case.model import Case
from fescf.case.strength import ShrinkFit
from fescf.errors import InputError
from fescf.m53 import shrink
from fescf.m53.sheet import Condition, Sheet, within

if TYPE_CHECKING:
    from fescf.engine.results import EngineLoads


def shrink_fit(case: Case, loads: "EngineLoads | None" = None) -> ShrinkFitResult:
    """Check the joint between journal and web. The loads are computed only if the torque is not given."""
    fit, crank = case.shrink_fit, case.crank
    if fit is None:
        raise InputError("[shrink_fit] is missing; add that table, or name the file that holds it.")
    if crank.construction != "semi-built":
        raise InputError(
            '[shrink_fit] is given for a solid shaft; set crank.construction = "semi-built", or remove it.'
        )
    if crank.D_BG >= fit.D_S:
        raise InputError(f"shrink_fit.D_S = {fit.D_S:g} leaves no wall around crank.D_BG = {crank.D_BG:g}; check both.")
    sheet = Sheet()
    warnings: list[str] = []
    M_max = sheet.take("M_max", _torque(case, fit, loads, warnings), "8.2", "largest absolute torque", "N·m")
    conditions = _proportions(sheet, case, fit, warnings)
    if fit.experiments.strip() and (fit.S_R < shrink.S_R_LEAST or fit.mu > shrink.MU_MOST):
        warnings.append(f"S_R = {fit.S_R:g} and μ = {fit.mu:g} rest on experiments, to be submitted (M53 8.2).")
    else:
        conditions.append(within("S_R (no experiments named)", "8.2", fit.S_R, shrink.S_R_LEAST, None))
        conditions.append(within("μ (no experiments named)", "8.2", fit.mu, None, shrink.MU_MOST))

    u = sheet(shrink.yield_share, fit.S_R, M_max, fit.mu, fit.D_S, fit.L_S, fit.sigma_SP)
    D_BG_max = sheet(shrink.D_BG_max, fit.D_S, u) if u <= 1 else None
    if D_BG_max is None:
        elastic = within("u, the load on a solid journal over what it bears", "8.2", u, None, 1.0)
    else:
        elastic = within("journal bore D_BG", "8.2", crank.D_BG, None, D_BG_max, "mm")

    Z_min, Z_max, clause = fit.Z_min_fem, fit.Z_max_fem, "8.1"
    if elastic.met:
        ratios = sheet(shrink.Q_A, fit.D_S, fit.D_A), sheet(shrink.Q_S, crank.D_BG, fit.D_S)
        Z_1 = sheet(shrink.Z_yield, fit.sigma_SW, fit.D_S, fit.E_m)
        Z_2 = sheet(shrink.Z_slip, fit.mu, fit.S_R, M_max, fit.E_m, fit.D_S, fit.L_S, *ratios)
        Z_min, Z_max, clause = sheet(shrink.Z_min, Z_1, Z_2), sheet(shrink.Z_max, fit.D_S, fit.sigma_SW, fit.E_m), ""
        conditions.append(elastic)
        if Z_min > Z_max:
            warnings.append("Z_min is above Z_max, so no oversize will do; enlarge D_S, D_A or L_S.")
    elif Z_min and Z_max:
        warnings.append(f"The journal yields: {elastic}. Z_min and Z_max are taken from your FE analysis (M53 8.1).")
    else:
        conditions.append(elastic)
        warnings.append(
            "The journal yields, so 8.3 and 8.4 do not apply. Narrow its bore or enlarge the fit, or find the limits "
            "by an elastic-plastic FE analysis and give them as shrink_fit.Z_min_fem and Z_max_fem."
        )
    if Z_min and Z_max:
        conditions.append(within("least oversize Z", clause or "8.3", fit.Z, Z_min, None, "mm"))
        conditions.append(within("largest oversize Z", clause or "8.4", fit.Z_upper or fit.Z, None, Z_max, "mm"))
    calculation = sheet.section("Shrink fit")
    return ShrinkFitResult(M_max, D_BG_max, Z_min, Z_max, tuple(conditions), calculation, tuple(warnings))


def _torque(case: Case, fit: ShrinkFit, loads: "EngineLoads | None", warnings: list[str]) -> float:
    if loads is None and fit.M_max is None:
        if case.loads and case.loads.M_Tmax is not None and not case.modes:
            return case.loads.M_Tmax
        if case.engine:
            from fescf.engine.loads import engine_loads

            loads = engine_loads(case)
    modes = loads.modes if loads else ()
    known = [mode.M_Tmax for mode in modes if mode.M_Tmax is not None]
    if fit.M_max is None and (not known or len(known) < len(modes)):
        raise InputError(
            "shrink_fit.M_max is missing; give the largest absolute torque in N·m there or as loads.M_Tmax, "
            "or let [torsion] compute it."
        )
    M_max = fit.M_max or max(known)
    if M_max < (reached := max([*known, *(mode.M_TN for mode in modes)], default=0.0)):
        warnings.append(f"M_max = {M_max:.4g} N·m is less than the loads reach, so their {reached:.4g} N·m is used.")
    return max(M_max, reached)


def _proportions(sheet: Sheet, case: Case, fit: ShrinkFit, warnings: list[str]) -> list[Condition]:
    crank = case.crank
    y = sheet(shrink.y, crank.E, crank.D, fit.D_S)
    conditions = [within("distance y from journal to pin", "8.1", y, shrink.Y_LEAST * fit.D_S, None, "mm")]
    if y < shrink.Y_CLEAR * fit.D_S:
        warnings.append(
            f"y = {y:.4g} mm is below 0.1 D_S, so the shrink stresses bear on the crankpin fillet's fatigue strength; "
            "Q does not include them, and M53 8.1 asks for special consideration."
        )
    if {"D_G", "R_G"} <= crank.model_fields_set:
        least = min(web.R_G for web in crank.webs)
        conditions.append(within("radius R_G", "8.1", least, sheet(shrink.R_G_min, crank.D_G, fit.D_S), None, "mm"))
    else:
        warnings.append("The condition on R_G (M53 8.1) is not checked; give crank.D_G and crank.R_G.")
    return conditions
