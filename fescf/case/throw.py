"""The shape of one throw: all that the factors depend on."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from fescf.case.base import Table, key
from fescf.factors import Point


@dataclass(frozen=True)
class Web:
    """One web with its two fillets, in the rule's symbols (mm)."""

    W: float
    B: float
    L1: float  # from this web's own journal centre line
    R_H: float
    R_G: float
    T_H: float
    T_G: float
    W_eff: float  # the thickness in nominal stresses and formulae: W_red where 3.1 asks for it, else W


@dataclass(frozen=True)
class Outlet:
    """Where an oil bore leaves the crankpin's surface."""

    point: Point  # where the bore's axis meets that surface
    inward: Point  # unit vector down the bore
    D_o: float
    R_o: float | None
    psi: float  # of `point`, degrees
    radial: bool  # the bore is radial, as the formulae of 3.4 assume


class Crank(Table):
    """Dimensions of the throw (M53 figure 7)."""

    construction: Literal["solid", "semi-built"] = key("A semi-built shaft has no journal fillet", default="solid")
    D: float = key("Crankpin diameter", "mm", gt=0)
    D_G: float = key("Journal diameter", "mm", gt=0)
    E: float = key("Pin eccentricity, half the stroke", "mm", gt=0)
    W: float = key("Web thickness", "mm", gt=0)
    B: float = key("Web width", "mm", gt=0)
    R_H: float = key("Crankpin fillet radius", "mm", gt=0)
    R_G: float = key("Journal fillet radius", "mm", gt=0)
    T_H: float = key("Recess of the crankpin fillet", "mm", default=0.0, ge=0)
    T_G: float = key("Recess of the journal fillet", "mm", default=0.0, ge=0)
    D_BH: float = key("Axial bore in the crankpin", "mm", default=0.0, ge=0)
    D_BG: float = key("Axial bore in the journal", "mm", default=0.0, ge=0)
    L1: float = key("Journal centre line to web centre", "mm", gt=0)
    L2: float | None = key("Journal centre line to rod centre; L3 / 2 if left out", "mm", default=None, gt=0)
    L3: float = key("Between main bearing centre lines", "mm", gt=0)
    step: Path | None = key("STEP file with the solid; dimensions left out are measured from it", default=None)

    @property
    def S(self) -> float:
        """Pin overlap, mm."""
        return (self.D + self.D_G) / 2 - self.E

    @property
    def rod_x(self) -> float:
        """L2, or its default."""
        return self.L3 / 2 if self.L2 is None else self.L2

    @property
    def webs(self) -> tuple[Web, Web]:
        """The web nearer x = 0, and the web nearer x = L3."""
        reduction = max(self.T_H - self.R_H, 0.0) if self.construction == "semi-built" else 0.0
        web = Web(self.W, self.B, self.L1, self.R_H, self.R_G, self.T_H, self.T_G, self.W - reduction)
        return web, web


class OilBore(Table):
    """An oil bore through the crankpin."""

    D_o: float = key("Oil bore diameter", "mm", gt=0)
    R_o: float | None = key("Radius of the outlet's rounding; FE needs it", "mm", default=None, ge=0)
    psi: float = key("Angle from the leading side toward the side that faces the shaft axis", "deg", default=0.0)


class Throw(Table):
    """The tables of a case that describe the solid."""

    crank: Crank
    oil_bore: OilBore | None = None

    @property
    def outlets(self) -> tuple[Outlet, ...]:
        """Every oil bore outlet in the crankpin."""
        bore, crank = self.oil_bore, self.crank
        if bore is None:
            return ()
        outlets = []
        for psi in (bore.psi, bore.psi + 180):
            y, z = -math.sin(math.radians(psi)), math.cos(math.radians(psi))
            point = (crank.L3 / 2, crank.E + y * crank.D / 2, z * crank.D / 2)
            outlets.append(Outlet(point, (0.0, -y, -z), bore.D_o, bore.R_o, psi % 360, radial=True))
        return tuple(outlets)
