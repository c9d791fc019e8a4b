"""Providers from other packages, found through the entry point group `fescf.providers`."""

import difflib
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real

from fescf.case.throw import Throw
from fescf.errors import ComputationError, FescfError, InputError
from fescf.factors import FACTORS_AT, Factor, Factors

GROUP = "fescf.providers"
BUILT_IN = ("fem", "formula", "auto", "given")

Provider = Callable[[Throw], Factors | Mapping[str, float | Factor]]


def installed(name: str) -> Provider:
    """The provider that a package has registered under this name."""
    from importlib.metadata import entry_points

    found = entry_points(group=GROUP)
    if name not in found.names:
        known = [*BUILT_IN, *sorted(found.names)]
        guess = "".join(f' Did you mean "{each}"?' for each in difflib.get_close_matches(name.lower(), known, 1))
        raise InputError(f'The source "{name}" is not known; give one of {", ".join(known)}.{guess}')
    try:
        return found[name].load()
    except Exception as error:
        raise ComputationError(f'The provider "{name}" ({found[name].value}) cannot be loaded: {error!r}') from error


def ask(provider: Provider, name: str, throw: Throw) -> dict[str, Factor]:
    """A provider's factors, checked, and each marked with its name."""
    try:
        answer = dict(provider(throw).items())
    except FescfError:
        raise
    except Exception as error:
        raise ComputationError(f'The provider "{name}" failed: {error!r}') from error
    counts = {key: len(throw.outlets) if at == "oil_bore" else 2 for at, keys in FACTORS_AT.items() for key in keys}
    factors = {}
    for key, item in answer.items():
        if key not in counts:
            raise ComputationError(f'The provider "{name}" gave {key!r}, which is none of {", ".join(counts)}.')
        factor = item if isinstance(item, Factor) else Factor(item, name)
        each, errors = factor.each or (), factor.each_error or ()
        least = -math.inf if key == "beta_Q" else 0
        if not all(isinstance(value, Real) and least < float(value) < math.inf for value in (factor.value, *each)):
            raise ComputationError(f'The provider "{name}" gave {key} = {item!r}, which is not a usable factor.')
        bounds = [value for value in (factor.error, factor.principal, factor.jump, *errors) if value is not None]
        if not all(isinstance(value, Real) and 0 <= float(value) < math.inf for value in bounds):
            raise ComputationError(f'The provider "{name}" gave {key} = {item!r}, with an unusable error or criterion.')
        if each and (len(each) != counts[key] or max(each) != factor.value):
            raise ComputationError(
                f'The provider "{name}" gave {key} = {item!r}; `each` needs {counts[key]} values, the largest of '
                "them equal to `value`."
            )
        if errors and len(errors) != len(each):
            raise ComputationError(f'The provider "{name}" gave {key} = {item!r}; `each_error` must match `each`.')
        factors[key] = replace(factor, value=float(factor.value), source=name)
    return factors
