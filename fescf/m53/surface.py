"""Treated surfaces (Appendix V). Depths and lengths in mm, stresses in N/mm², hardness in HV."""

import math

from fescf.m53.sheet import formula

REACH = 1.2  # stresses must be known to this multiple of the treated depth (3), which is nitriding's transition (5.1)
NITRIDED_STRENGTH = 450.0  # equation 5.2
NITRIDED_LEAST_HV = 600.0
HARDNESS_DROP = 0.9  # of the core's, in the transition zone (4)
RESIDUAL_LOSS = 0.2  # below an induction-hardened layer (4.1)
END_ZONES = (0.2, 0.12, 0.06)  # Table 4.1; each is one maximum hardening depth long


@formula("alpha_Blocal", "App. V (3.1)", "(alpha_B − 1)·exp(−2·t/R) + 1 − (2·t/√(W^2 + S^2))^(0.6/√(alpha_B))")
def alpha_B_local(alpha_B: float, t: float, R: float, W: float, S: float) -> float:
    """Bending factor at depth t under either fillet (Appendix V, equation 3.1)."""
    return (alpha_B - 1) * math.exp(-2 * t / R) + 1 - (2 * t / math.hypot(W, S)) ** (0.6 / math.sqrt(alpha_B))


@formula("alpha_Tlocal", "App. V (3.2)", "(alpha_T − 1)·exp(−t/R) + 1 − (2·t/D)^(1/√(alpha_T))")
def alpha_T_local(alpha_T: float, t: float, R: float, D: float) -> float:
    """Torsion factor at depth t under either fillet (Appendix V, equation 3.2); D is the pin's or the journal's."""
    return (alpha_T - 1) * math.exp(-t / R) + 1 - (2 * t / D) ** (1 / math.sqrt(alpha_T))


@formula("gamma_Blocal", "App. V (3.3)", "(gamma_B − 1)·exp(−4·t/D_o) + 1")
def gamma_B_local(gamma_B: float, t: float, D_o: float) -> float:
    """Bending factor at depth t behind the oil bore's surface (Appendix V, equation 3.3)."""
    return (gamma_B - 1) * math.exp(-4 * t / D_o) + 1


@formula("gamma_Tlocal", "App. V (3.4)", "(gamma_T − 1)·exp(−2·t/D_o) + 1")
def gamma_T_local(gamma_T: float, t: float, D_o: float) -> float:
    """Torsion factor at depth t behind the oil bore's surface (Appendix V, equation 3.4)."""
    return (gamma_T - 1) * math.exp(-2 * t / D_o) + 1


@formula("k_wall", "App. V 3.2", "1 − 2·t_H/D")
def bore_wall_share(t_H: float, D: float) -> float:
    """Share of the peak stress where a layer deeper than the outlet's rounding ends in the bore (Appendix V 3.2)."""
    return 1 - 2 * t_H / D


@formula("sigma_local", "App. V 3", "k·sigma", "N/mm²")
def local_stress(k: float, sigma: float) -> float:
    """A stress away from the peak, where the factor has fallen to the share k (Appendix V 3.1 and 3.2)."""
    return k * sigma


@formula("k", "App. V 3", "max(local, 0)/surface")
def local_share(local: float, surface: float) -> float:
    """A local factor over that at the surface (Appendix V 3.1 and 3.2)."""
    return max(local, 0.0) / surface


@formula("sigma_Fsurface", "App. V (4.1)", "400 + 0.5·(HV − 400)", "N/mm²")
def sigma_F_surface(HV: float) -> float:
    """Fatigue strength of an induction-hardened surface (Appendix V, equation 4.1)."""
    return 400 + 0.5 * (HV - 400)


@formula("sigma_Ftransition", "App. V 4.1", "sigma_DW·(1 − loss)", "N/mm²")
def sigma_F_transition(sigma_DW: float, loss: float) -> float:
    """Fatigue strength where residual tension takes the share `loss` (Appendix V 4.1)."""
    return sigma_DW * (1 - loss)


def end_loss(distance: float, depth_max: float) -> float:
    """Share of strength lost at a distance beyond the end of the hardening (Appendix V, Table 4.1)."""
    zone = int(distance / depth_max + 1e-9)
    return END_ZONES[zone] if zone < len(END_ZONES) else 0.0


@formula("HV", "App. V (5.1)", "HV_core + (HV_surface − HV_core)·(50/(HV_surface − HV_core))^((t/t_N)^2)", "HV")
def HV_nitrided(t: float, HV_surface: float, HV_core: float, t_N: float) -> float:
    """Hardness at depth t in a nitrided layer (Appendix V, equation 5.1)."""
    return HV_core + (HV_surface - HV_core) * (50 / (HV_surface - HV_core)) ** ((t / t_N) ** 2)


@formula("sigma_F", "App. V 5.1", "sigma_core + (sigma_surface − sigma_core)·(HV − HV_t)/(HV_surface − HV_t)", "N/mm²")
def sigma_F_nitrided(sigma_surface: float, sigma_core: float, HV: float, HV_surface: float, HV_t: float) -> float:
    """Strength within a nitrided layer: linear in hardness between the two points that Appendix V 5.1 gives."""
    return sigma_core + (sigma_surface - sigma_core) * (HV - HV_t) / (HV_surface - HV_t)


@formula("sigma_formed", "App. V 6", "sigma_DW·(1 + x)", "N/mm²")
def sigma_formed(sigma_DW: float, x: float) -> float:
    """Bending strength after cold forming with a tested gain x (Appendix V 6.1 and 6.2)."""
    return sigma_DW * (1 + x)


@formula("x", "App. V 6", "sigma_tested/sigma_DW − 1")
def gain(sigma_tested: float, sigma_DW: float) -> float:
    """Gain of a tested bending strength over the untreated one (Appendix V 6.1 and 6.2)."""
    return sigma_tested / sigma_DW - 1


@formula("x_T", "App. V 6", "min(2/3·x, x)")
def torsion_gain(x: float) -> float:
    """The most that torsion may gain where only bending was tested (Appendix V 6.1 and 6.2); a loss counts in full."""
    return min(2 / 3 * x, x)


@formula("tau_DW", "App. V 6", "sigma_DW/√(3)·(1 + x_T)", "N/mm²")
def tau_formed(sigma_DW: float, x_T: float) -> float:
    """Torsional strength after cold forming, from the untreated σ_DW (Appendix V 6.1 and 6.2)."""
    return sigma_DW / math.sqrt(3) * (1 + x_T)
