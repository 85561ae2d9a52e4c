"""The harness: claims, verdicts and reports."""

from typing import TYPE_CHECKING

from randopt._lazy import exports

if TYPE_CHECKING:
    from verification.claim import Case, Claim, Hypothesis, NotApplicable, Uncertified
    from verification.oracles import oracle_claims
    from verification.pointwise import identity, inequality
    from verification.results import Report
    from verification.runner import verify
    from verification.selection import select
    from verification.solvers import with_solver

__all__ = [
    "Case",
    "Claim",
    "Hypothesis",
    "NotApplicable",
    "Report",
    "Uncertified",
    "identity",
    "inequality",
    "oracle_claims",
    "select",
    "verify",
    "with_solver",
]

__getattr__ = exports(
    __name__,
    {
        "Case": "verification.claim",
        "Claim": "verification.claim",
        "Hypothesis": "verification.claim",
        "NotApplicable": "verification.claim",
        "Report": "verification.results",
        "Uncertified": "verification.claim",
        "identity": "verification.pointwise",
        "inequality": "verification.pointwise",
        "oracle_claims": "verification.oracles",
        "select": "verification.selection",
        "verify": "verification.runner",
        "with_solver": "verification.solvers",
    },
)
