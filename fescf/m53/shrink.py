"""The shrink fit of a semi-built shaft (M53 8). Lengths in mm, torque in N·m, stresses in N/mm²."""

import math

from fescf.m53.sheet import formula

S_R_LEAST = 2.0  # M53 8.2: both hold unless experiments document others
MU_MOST = 0.2
Y_LEAST = 0.05  # M53 8.1, as shares of D_S
Y_CLEAR = 0.1


@formula("y", "8.1", "E − (D + D_S)/2", "mm")
def y(E: float, D: float, D_S: float) -> float:
    """Distance between the nearest generating lines of the shrunk-in journal and the pin (M53 8.1)."""
    return E - (D + D_S) / 2


@formula("R_Gmin", "8.1", "max(0.015·D_G, 0.5·(D_S − D_G))", "mm")
def R_G_min(D_G: float, D_S: float) -> float:
    """Least radius of the transition from journal to shrink diameter (M53 8.1)."""
    return max(0.015 * D_G, 0.5 * (D_S - D_G))


@formula("u", "8.2", "4000·S_R·M_max/(mu·π·D_S^2·L_S·sigma_SP)")
def yield_share(S_R: float, M_max: float, mu: float, D_S: float, L_S: float, sigma_SP: float) -> float:
    """The fraction under the root of M53 8.2; above 1 even a solid journal yields."""
    return 4000 * S_R * M_max / (mu * math.pi * D_S**2 * L_S * sigma_SP)


@formula("D_BGmax", "8.2", "D_S·√(1 − u)", "mm")
def D_BG_max(D_S: float, u: float) -> float:
    """Largest bore in the journal (M53 8.2), for a `yield_share` u of at most 1."""
    return D_S * math.sqrt(1 - u)


@formula("Q_A", "8.3", "D_S/D_A")
def Q_A(D_S: float, D_A: float) -> float:
    """Web ratio (M53 8.3)."""
    return D_S / D_A


@formula("Q_S", "8.3", "D_BG/D_S")
def Q_S(D_BG: float, D_S: float) -> float:
    """Shaft ratio (M53 8.3)."""
    return D_BG / D_S


@formula("Z_1", "8.3", "sigma_SW·D_S/E_m", "mm")
def Z_yield(sigma_SW: float, D_S: float, E_m: float) -> float:
    """The first lower bound on the oversize (M53 8.3)."""
    return sigma_SW * D_S / E_m


@formula("Z_2", "8.3", "4000/(mu·π)·S_R·M_max/(E_m·D_S·L_S)·(1 − Q_A^2·Q_S^2)/((1 − Q_A^2)·(1 − Q_S^2))", "mm")
def Z_slip(mu: float, S_R: float, M_max: float, E_m: float, D_S: float, L_S: float, Q_A: float, Q_S: float) -> float:
    """The second lower bound on the oversize, against slipping (M53 8.3)."""
    compliance = (1 - Q_A**2 * Q_S**2) / ((1 - Q_A**2) * (1 - Q_S**2))
    return 4000 / (mu * math.pi) * S_R * M_max / (E_m * D_S * L_S) * compliance


@formula("Z_min", "8.3", "max(Z_1, Z_2)", "mm")
def Z_min(Z_1: float, Z_2: float) -> float:
    """Least oversize (M53 8.3)."""
    return max(Z_1, Z_2)


@formula("Z_max", "8.4", "D_S·(sigma_SW/E_m + 0.8/1000)", "mm")
def Z_max(D_S: float, sigma_SW: float, E_m: float) -> float:
    """Largest oversize (M53 8.4)."""
    return D_S * (sigma_SW / E_m + 0.8 / 1000)
