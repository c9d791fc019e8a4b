"""From a case to its factors, and from those to the verdict."""

from fescf.assessment.records import staircase
from fescf.assessment.results import Assessment, Check, ScfResult
from fescf.assessment.shrink import shrink_fit
from fescf.assessment.stages import assess, scf, verdict
from fescf.assessment.tested import tested_strength

__all__ = ["Assessment", "Check", "ScfResult", "assess", "scf", "shrink_fit", "staircase", "tested_strength", "verdict"]
