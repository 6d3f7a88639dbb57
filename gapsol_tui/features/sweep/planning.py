"""From the options to the cases, and to what they share."""

from __future__ import annotations

import os
from argparse import Namespace
from pathlib import Path

from gapsol_tui.cli import options
from solver import sweep
from solver.analyses.stability import DEFAULT_THRESHOLD, parse_threshold
from solver.errors import InputError
from solver.model import MAX_SYMBOLS, parse_code
from solver.numbers import Range, parse_range, parse_whole

_LABELS = {"omega": "ω", "A": "A", "mu": "μ", "V0": "V₀"}


def planned(arguments: Namespace) -> tuple[sweep.Plan, sweep.Recipe]:
    given = {name: text for name in _LABELS if (text := getattr(arguments, name)) is not None}
    ranges = {name: parse_range(text, name, _LABELS[name]) for name, text in given.items()}
    # The ends are read as any equation is, so they meet the same limits.
    first, last = (
        options.equation(
            Namespace(**vars(arguments) | {name: getattr(each, end) for name, each in ranges.items()})
        )
        for end in ("start", "stop")
    )
    counts = {name: ranges[name].count if name in ranges else 1 for name in _LABELS}
    # At a fixed μ, ω moves with V₀. So the range of ω is that at the first A, and the plan shifts it.
    stop = sweep.at_same_mu(last.omega, last.A, first.A) if options.depth_given(arguments) else last.omega
    omega = Range(first.omega, stop, counts["omega"] * counts["mu"])
    A = Range(first.A, last.A, counts["A"] * counts["V0"])

    if arguments.max_length is not None and (arguments.code or arguments.codes):
        raise InputError("--max-length takes every class of codes: give it, or --code and --codes, not both")
    if arguments.threshold is not None and not arguments.stability:
        raise InputError("--threshold is that of the verdicts: give --stability too")
    codes = [parse_code(code) for code in arguments.code or ()]
    codes += sweep.read_codes(Path(os.path.expanduser(arguments.codes))) if arguments.codes else ()
    if arguments.max_length is None:
        codes, longest = codes or [(1,)], 1
    else:
        longest = parse_whole(arguments.max_length, "max-length", 1, MAX_SYMBOLS)
    threshold = parse_threshold(arguments.threshold or DEFAULT_THRESHOLD) if arguments.stability else None
    plan = sweep.Plan(first, omega, A, tuple(dict.fromkeys(codes)), longest, options.depth_given(arguments))
    return plan, sweep.Recipe(first, options.settings(arguments), threshold)
