"""Notches that the rule does not assess, but that could rival those that it does."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fescf.arrays import Floats, Ints
from fescf.case.fem import FemSettings
from fescf.case.shape.vectors import point_text
from fescf.case.throw import Throw
from fescf.errors import FescfError
from fescf.factors import JUMP_LIMIT, PRINCIPAL_LIMIT
from fescf.fem.factor_definitions import BENDING, FORCE, MOMENT, THREE_POINT, TORSION
from fescf.fem.mesh.budget import MemoryShortage
from fescf.fem.mesh.throw_part import ThrowPart
from fescf.fem.post.known_places import SMOOTH_RADIUS, describe, known_nodes, nodes_on
from fescf.fem.post.peak_search import SkinSearch
from fescf.fem.post.stress_measures import equivalent_stress
from fescf.fem.post.suspect_sites import Site, find_sites
from fescf.fem.resolve_sites import LOADS, MesherFor, resolve_sites
from fescf.fem.results import Mesh, Model, OtherNotch
from fescf.progress import Progress

# A notch rivals the fillets from this share of their highest stress under the same load. The rest allows for another
# fatigue strength at another radius, and for a place that is less well finished.
RIVAL = 0.85
RIVAL_OF_TREATED = 0.6  # a treatment strengthens the fillets, and perhaps not the other notch
SHARP_RADIUS = 1 / 200  # of D: a tighter root counts as sharp, and a sharp one is judged as if it had this radius

_LOAD_WORDS = {TORSION.name: "torsion", BENDING.name: "bending", THREE_POINT.name: "the rod's force"}
_MOST_RESOLVED = 6  # sites of one model
_BESIDE_CORNER = 0.04  # of D


@dataclass(frozen=True)
class SearchedModel:
    """A solved model, with what it takes to search it and to mesh its solid anew."""

    model: Model
    part: ThrowPart
    mesher_for: MesherFor


@dataclass(frozen=True)
class Rival:
    """A notch to report."""

    notch: OtherNotch
    share: float  # its stress over the highest in the fillets, under the load that makes this largest
    load: str
    failure: FescfError | None = None  # why no finer mesh was solved; its stresses are then upper estimates


def find_rivals(
    throw: Throw, settings: FemSettings, models: Sequence[SearchedModel], treated: bool, progress: Progress
) -> list[Rival]:
    """Search each model in turn, the fillets' first. A throw without a suspect costs no further solve."""
    survey = _RivalSurvey(throw, settings, RIVAL_OF_TREATED if treated else RIVAL, progress)
    rivals = [rival for searched in models if searched.part.fillet_tags for rival in survey.rivals_in(searched)]
    return sorted(rivals, key=lambda rival: -rival.share)


@dataclass
class _RivalSurvey:
    """What the search of one model hands on to that of the next."""

    throw: Throw
    settings: FemSettings
    least: float  # the share from which a notch is a rival
    progress: Progress
    highest: dict[str, float] = field(default_factory=dict)  # in the fillets, by load, N/mm²
    examined: list[tuple[Mesh, Ints]] = field(default_factory=list)  # nodes of earlier models

    def rivals_in(self, searched: SearchedModel) -> list[Rival]:
        mesh, D = searched.model.mesh, self.throw.crank.D
        stresses, fillets = _von_mises(searched.model), nodes_on(mesh, searched.part.fillet_tags)
        for load, stress in stresses.items():
            self.highest.setdefault(load, float(stress[fillets].max()))
        shares = {load: stress / self.highest[load] for load, stress in stresses.items()}
        search = SkinSearch(mesh, known_nodes(self.throw, mesh, searched.part), SHARP_RADIUS * D)
        corners = [
            each for each in search.corners(shares) if each.share >= self.least and self._is_new(mesh, each.node)
        ]
        sites = [site for site in find_sites(search, shares, self._limit, D / 2) if self._is_new(mesh, site.worst.node)]
        self.examined += [(mesh, corner.nodes) for corner in corners]
        self.examined += [(mesh, np.unique(search.skin[site.triangles])) for site in sites]

        rivals = list(self._resolved(searched, search, sites)) if sites else []
        edges = [mesh.points[corner.nodes] for corner in corners]
        rivals = [rival for rival in rivals if not any(_is_part_of(rival.notch, edge, D) for edge in edges)]
        for corner in corners:
            peaks = {load: float(stress[corner.nodes].max()) for load, stress in stresses.items()}
            notch = _notch(self.throw, mesh.points[corner.node], None, peaks, resolved=False)
            rivals.append(Rival(notch, corner.share, self._worst_load(peaks)))
        return rivals

    def _limit(self, radius: float) -> float:
        """A smooth surface is no notch, and counts only if it is stressed as much as the fillets."""
        return self.least if radius < SMOOTH_RADIUS * self.throw.crank.D else 1.0

    def _worst_load(self, peaks: Mapping[str, float]) -> str:
        return max((load for load in peaks if load in self.highest), key=lambda load: peaks[load] / self.highest[load])

    def _is_new(self, mesh: Mesh, node: int) -> bool:
        """Whether no earlier model has dealt with this place, or with its mirror image."""
        x, y, z = mesh.points[node]
        for other, nodes in self.examined:
            image = (min(x, other.length - x) if other.mirrors.x else x, y, abs(z) if other.mirrors.z else z)
            if np.linalg.norm(other.points[nodes] - image, axis=1).min() < 0.1 * self.throw.crank.D:
                return False
        return True

    def _resolved(self, searched: SearchedModel, search: SkinSearch, sites: list[Site]) -> Iterator[Rival]:
        """The sites that a finer mesh confirms. Where there is none, the estimates stand."""
        chosen, failure = sites[:_MOST_RESOLVED], None
        self.progress(f"Other notches: resolving {len(chosen)}")
        known_in = partial(known_nodes, self.throw, part=searched.part)
        try:
            mesh, found = resolve_sites(search, chosen, searched.mesher_for, known_in, self.settings)
        except (FescfError, MemoryError) as error:
            failure = error if isinstance(error, FescfError) else MemoryShortage("The solver ran out of memory.")
            chosen, found = [], []
        for site, peaks in zip(chosen, found, strict=True):
            if not peaks:
                continue
            values = {load: peak.value for load, peak in peaks.items()}
            load = self._worst_load(values)
            worst, share = peaks[load], values[load] / self.highest[load]
            principal, jump = worst.criteria
            resolved = principal < PRINCIPAL_LIMIT and jump < JUMP_LIMIT and self.settings.size_factor <= 1
            if share >= self._limit(site.radius):
                place = mesh.points[worst.nodes[worst.local.argmax()]]
                yield Rival(_notch(self.throw, place, site.radius, values, resolved), share, load)
        for site in sites[len(chosen) :]:
            values = {load: suspect.share * self.highest[load] for load, suspect in site.suspects.items()}
            notch = _notch(self.throw, search.mesh.points[site.worst.node], site.radius, values, resolved=False)
            yield Rival(notch, site.worst.share, site.worst_load, failure)


def _is_part_of(notch: OtherNotch, corner: Floats, D: float) -> bool:
    """A peak beside a sharp corner that no mesh resolves is the corner's own."""
    return not notch.resolved and np.linalg.norm(corner - notch.position, axis=1).min() < _BESIDE_CORNER * D


def _von_mises(model: Model) -> dict[str, Floats]:
    """On the skin, under each of LOADS that was solved."""
    on_skin = np.unique(model.mesh.faces["skin"])
    stresses = {}
    for name in (load.name for load in LOADS if load.name in model.solutions):
        stresses[name] = np.zeros(len(model.mesh.points))
        stresses[name][on_skin] = equivalent_stress(model.solutions[name].stress[on_skin], "von_mises")
    return stresses


def _notch(throw: Throw, place: Floats, radius: float | None, peaks: Mapping[str, float], resolved: bool) -> OtherNotch:
    """`peaks` are von Mises stresses under LOADS. One that is missing counts as zero."""
    crank, (x, y, z) = throw.crank, place.tolist()
    first, second = crank.webs
    newton_metres = MOMENT / 1e3
    radius = None if radius is None else _rounded(radius)
    return OtherNotch(
        description=describe(throw, (x, y, z), radius),
        position=(x, y, z),
        radius=radius,
        diameter=crank.D if first.L1 < x < crank.L3 - second.L1 else crank.D_G,
        bending=peaks.get(BENDING.name, 0.0) / newton_metres,
        torsion=peaks.get(TORSION.name, 0.0) / newton_metres / math.sqrt(3),
        radial=peaks.get(THREE_POINT.name, 0.0) / FORCE,
        resolved=resolved,
    )


def _rounded(radius: float) -> float:
    """The mesh tells a radius to some 2 %, so 0.99 is 1."""
    short = float(f"{radius:.1g}")
    return short if abs(short / radius - 1) < 0.025 else float(f"{radius:.2g}")


def rival_reservations(rivals: Sequence[Rival]) -> Iterator[str]:
    """A sentence for each rounded notch, and one for all the sharp corners."""
    for rival in (rival for rival in rivals if rival.notch.radius is not None):
        notch = rival.notch
        roughly = "" if notch.resolved else "roughly "
        failure = f" No finer mesh could be solved there. {rival.failure}" if rival.failure else ""
        yield (
            f"M53 does not assess {notch.description} at {point_text(notch.position)} mm, where the stress under "
            f"{_LOAD_WORDS[rival.load]} is {roughly}{100 * rival.share:.0f} % of the highest in the fillets; prove its "
            f"fatigue safety separately, or make it milder.{failure}"
        )
    if corners := [rival.notch for rival in rivals if rival.notch.radius is None]:
        more = f" (and {len(corners) - 1} more)" if len(corners) > 1 else ""
        yield (
            f"The solid has {corners[0].description} at {point_text(corners[0].position)} mm{more}, where it could "
            "rival the fillets. Such a corner has no finite stress; model the radius that it is made with "
            "(at the bottom of a hole, R_bottom)."
        )
