"""Fatigue strength and acceptability (M53 6 and 7, Appendix IV 3.4, 4.3 and 5). Lengths in mm, stresses in N/mm²."""

import math

from fescf.m53.sheet import formula

Q_REQUIRED = 1.15
_K = {"free-form": 1.0, "grain-flow": 1.05, "drop-forged": 1.05, "cast-rolled": 0.93}


def K(process: str, fillet: bool) -> float:
    """Factor for the way the shaft is made (M53 6); above 1 in fillets only."""
    return _K[process] if fillet else min(_K[process], 1.0)


@formula("R_X", "6", "max(R, 2)", "mm")
def R_X(R: float) -> float:
    """The radius in the fatigue strength (M53 6): R_H, R_G or D_o / 2, but not less than 2 mm."""
    return max(R, 2.0)


@formula(
    "sigma_DW",
    "6",
    "K·(0.42·sigma_B + 39.3)·(0.264 + 1.073·D^(−0.2) + (785 − sigma_B)/4900 + 196/sigma_B·√(1/R_X))",
    "N/mm²",
)
def sigma_DW(K: float, sigma_B: float, D: float, R_X: float) -> float:
    """Fatigue strength (M53 6; also equations 4.2 and 5.3 of Appendix V); D is the pin's or the journal's."""
    size = 0.264 + 1.073 * D**-0.2 + (785 - sigma_B) / 4900 + 196 / sigma_B * math.sqrt(1 / R_X)
    return K * (0.42 * sigma_B + 39.3) * size


@formula("Q", "7", "sigma_DW/sigma_v")
def Q(sigma_DW: float, sigma_v: float) -> float:
    """Acceptability factor (M53 7); infinite where there is no stress."""
    return sigma_DW / sigma_v if sigma_v else math.inf


@formula("sigma_v", "App. IV 4.3", "√((sigma + sigma_add)^2 + (sigma_DW/tau_DW·tau)^2)", "N/mm²")
def sigma_v_gough_pollard(sigma: float, sigma_add: float, tau: float, sigma_DW: float, tau_DW: float) -> float:
    """The stress whose ratio to the bending strength is Gough and Pollard's Q (Appendix IV 4.3)."""
    return math.hypot(sigma + sigma_add, sigma_DW / tau_DW * tau)


@formula("tau_DW", "App. IV 3.4", "min(sigma_tested, sigma_DW/max(K, 1))/√(3)", "N/mm²")
def tau_DW_untested(sigma_tested: float, sigma_DW: float, K: float) -> float:
    """Torsional strength where only bending was tested: no credit for the test or grain flow (Appendix IV 3.4)."""
    return min(sigma_tested, sigma_DW / max(K, 1.0)) / math.sqrt(3)


@formula("k_N", "App. IV 5", "1 − 0.05·log10(N/10^7)")
def high_cycle_factor(N: float) -> float:
    """What is left of a subsurface fatigue limit after N cycles, at 5 % a decade beyond 10⁷ (Appendix IV 5)."""
    return 1 - 0.05 * math.log10(N / 1e7)


@formula("sigma_DW", "App. IV 3.4", "S_F·scale·k_size·k_N", "N/mm²")
def full_size_strength(S_F: float, scale: float, k_size: float, k_N: float) -> float:
    """A test's result as a local stress amplitude of the real shaft (Appendix IV 3.4 and 5)."""
    return S_F * scale * k_size * k_N
