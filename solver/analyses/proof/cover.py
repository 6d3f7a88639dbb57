"""The checker's test that boxes cover a region. Like `checker`, this has to be trusted."""

from typing import Any

from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.line import Data

OWN = ("omega", "A", "bits", "steps", "offset", "nodes", "margin", "loops", "reading", "cells")
"""The keys of a box. All others, and so the equation's other terms and the claim, are the region's."""


def box_of(region: Data, box: Data) -> dict[str, Any]:
    """The certificate for every ω and A of one box."""
    shared = {name: value for name, value in region.items() if name not in (*OWN, "boxes")}
    own = {name: box[name] for name in OWN if name in box}
    return shared | own | {"format": 2 if "nodes" in box else 1, "allowance": 0}


def check_cover(region: Data) -> None:
    """Two rectangles with a whole side in common make one. The boxes must so make the region, in order."""
    if region["claim"] not in ("soliton", "all codes") or "eigenvalue" in region:
        raise Refusal("a region can claim only a soliton or all codes")
    stack: list[list[list[Any]]] = []
    for box in region["boxes"]:
        new = [box["omega"], box["A"]]
        while stack and (joined := _joined(stack[-1], new)):
            new = joined
            stack.pop()
        stack.append(new)
    if stack != [[region["omega"], region["A"]]]:
        raise Refusal("the boxes do not cover the region")


def _joined(first: list[list[Any]], second: list[list[Any]]) -> list[list[Any]] | None:
    for k in 0, 1:
        if first[1 - k] == second[1 - k] and first[k][1] == second[k][0]:
            return [[first[k][0], second[k][1]] if j == k else first[j] for j in (0, 1)]
    return None
