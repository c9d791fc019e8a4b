"""From a case to its factors, and from those to the verdict."""

from fescf.assessment.results import Assessment, Check, ScfResult

__all__ = ["Assessment", "Check", "ScfResult"]
