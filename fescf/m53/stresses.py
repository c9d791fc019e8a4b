"""Alternating stresses (M53 2, 4 and 5). Lengths in mm, forces in N, moments in N·m, stresses in N/mm²."""

import math

from fescf.m53.sheet import formula


def K_e(strokes: int) -> float:
    """Factor for the restraint by adjacent cranks and bearings (M53 2.1.2.1)."""
    return 0.8 if strokes == 2 else 1.0


@formula("W_eqw", "2.1.2.1", "B·W^2/6", "mm³")
def W_eqw(B: float, W: float) -> float:
    """Section modulus of the web (M53 2.1.2.1)."""
    return B * W**2 / 6


@formula("F", "2.1.2.1", "B·W", "mm²")
def F(B: float, W: float) -> float:
    """Area of the web (M53 2.1.2.1)."""
    return B * W


@formula("sigma_BFN", "2.1.2.1", "M_BRFN/W_eqw·10^3·K_e", "N/mm²")
def sigma_BFN(M_BRFN: float, W_eqw: float, K_e: float) -> float:
    """Nominal bending stress in the web (M53 2.1.2.1)."""
    return M_BRFN / W_eqw * 1e3 * K_e


@formula("sigma_QFN", "2.1.2.1", "Q_RFN/F·K_e", "N/mm²")
def sigma_QFN(Q_RFN: float, F: float, K_e: float) -> float:
    """Nominal compressive stress in the web (M53 2.1.2.1)."""
    return Q_RFN / F * K_e


@formula("W_e", "2.1.2.2", "π/32·(D^4 − D_BH^4)/D", "mm³")
def W_e(D: float, D_BH: float) -> float:
    """Section modulus of the bored crankpin (M53 2.1.2.2)."""
    return math.pi / 32 * (D**4 - D_BH**4) / D


@formula("sigma_BON", "2.1.2.2", "M_BON/W_e·10^3", "N/mm²")
def sigma_BON(M_BON: float, W_e: float) -> float:
    """Nominal bending stress at the oil bore outlet (M53 2.1.2.2)."""
    return M_BON / W_e * 1e3


@formula("sigma_BH", "2.1.3", "|alpha_B·sigma_BFN|", "N/mm²")
def sigma_BH(alpha_B: float, sigma_BFN: float) -> float:
    """Bending stress in the crankpin fillet (M53 2.1.3)."""
    return abs(alpha_B * sigma_BFN)


@formula("sigma_BG", "2.1.3", "|beta_B·sigma_BFN + beta_Q·sigma_QFN|", "N/mm²")
def sigma_BG(beta_B: float, sigma_BFN: float, beta_Q: float, sigma_QFN: float) -> float:
    """Bending stress in the journal fillet (M53 2.1.3), which is method 1 of Appendix III 3.3.1."""
    return abs(beta_B * sigma_BFN + beta_Q * sigma_QFN)


@formula("sigma_BG", "App. III 3.3.2", "|beta_BQ·sigma_BFN|", "N/mm²")
def sigma_BG_method_2(beta_BQ: float, sigma_BFN: float) -> float:
    """Bending stress in the journal fillet, straight from 3-point bending (Appendix III 3.3.2)."""
    return abs(beta_BQ * sigma_BFN)


@formula("sigma_BO", "2.1.4", "|gamma_B·sigma_BON|", "N/mm²")
def sigma_BO(gamma_B: float, sigma_BON: float) -> float:
    """Bending stress at the oil bore outlet (M53 2.1.4)."""
    return abs(gamma_B * sigma_BON)


@formula("W_P", "2.2.2", "π/16·(D^4 − D_BH^4)/D", "mm³")
def W_P(D: float, D_BH: float) -> float:
    """Polar section modulus of the bored crankpin, or with D_G and D_BG of the journal (M53 2.2.2)."""
    return math.pi / 16 * (D**4 - D_BH**4) / D


@formula("tau_N", "2.2.2", "M_TN/W_P·10^3", "N/mm²")
def tau_N(M_TN: float, W_P: float) -> float:
    """Nominal torsional stress (M53 2.2.2)."""
    return M_TN / W_P * 1e3


@formula("tau_H", "2.2.3", "|alpha_T·tau_N|", "N/mm²")
def tau_H(alpha_T: float, tau_N: float) -> float:
    """Torsional stress in the crankpin fillet (M53 2.2.3)."""
    return abs(alpha_T * tau_N)


@formula("tau_G", "2.2.3", "|beta_T·tau_N|", "N/mm²")
def tau_G(beta_T: float, tau_N: float) -> float:
    """Torsional stress in the journal fillet (M53 2.2.3); τ_N is the journal's."""
    return abs(beta_T * tau_N)


@formula("sigma_TO", "2.2.3", "|gamma_T·tau_N|", "N/mm²")
def sigma_TO(gamma_T: float, tau_N: float) -> float:
    """Stress from torsion at the oil bore outlet (M53 2.2.3)."""
    return abs(gamma_T * tau_N)


def sigma_add(crosshead: bool, axial: float | None = None) -> float:
    """Additional bending stress (M53 4): 10 for misalignment, and for a crosshead engine 20 or a calculated `axial`."""
    return 10.0 + ((20.0 if crosshead else 0.0) if axial is None else axial)


@formula("sigma_v", "5.2", "√((sigma + sigma_add)^2 + 3·tau^2)", "N/mm²")
def sigma_v_fillet(sigma: float, sigma_add: float, tau: float) -> float:
    """Equivalent stress in either fillet (M53 5.2)."""
    return math.hypot(sigma + sigma_add, math.sqrt(3) * tau)


@formula("sigma_v", "5.2", "(sigma_BO + 2·√(sigma_BO^2 + 9/4·sigma_TO^2))/3", "N/mm²")
def sigma_v_bore(sigma_BO: float, sigma_TO: float) -> float:
    """Equivalent stress at the oil bore outlet (M53 5.2), multiplied out so that σ_BO may be zero."""
    return (sigma_BO + 2 * math.hypot(sigma_BO, 1.5 * sigma_TO)) / 3
