"""A model checker for CTL, LTL and CTL* that proves every answer with a certificate.

>>> import certl
>>> lamp = {"init": "on", "successors": {"on": ["off"], "off": ["on"]}, "labels": {"on": "lit"}}
>>> [result.verdict for result in certl.check(lamp, ["AG AF lit", "AG lit"])]
['holds', 'fails']
>>> certl.equiv("AF (p | q)", "AF p | AF q").verdict
'fails'
"""

from certl._native import VERSION
from certl.campaigns import Campaign, Case, Finding, crosscheck
from certl.errors import Error, InputError, RejectedError, ResultWarning
from certl.models import Model
from certl.questions import (
    check,
    compare,
    equiv,
    implies,
    minimize,
    normalize,
    sat,
    valid,
    validate,
)
from certl.results import Comparison, Decision, NormalForm, Quotient, Result, Results
from certl.traces import Trace

__version__ = VERSION

__all__ = [
    "Campaign",
    "Case",
    "Comparison",
    "Decision",
    "Error",
    "Finding",
    "InputError",
    "Model",
    "NormalForm",
    "Quotient",
    "RejectedError",
    "Result",
    "ResultWarning",
    "Results",
    "Trace",
    "check",
    "compare",
    "crosscheck",
    "equiv",
    "implies",
    "minimize",
    "normalize",
    "sat",
    "valid",
    "validate",
]
