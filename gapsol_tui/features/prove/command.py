"""`gapsol prove`: a theorem about one state or all codes, or the check of a saved certificate."""

from __future__ import annotations

import os
import re
import textwrap
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed, solved, solved_state
from gapsol_tui.cli.saving import Destination, destination, save_and_print
from gapsol_tui.features.prove.options import intervals, refuse_idle_flags
from gapsol_tui.text import naming
from gapsol_tui.text.backgrounds import Backgrounds
from solver import files, linear, sweep
from solver.analyses import proof
from solver.analyses.proof import NotProvedError, Proof
from solver.errors import InputError, NoSolutionError
from solver.files import json_pieces, number_text
from solver.model import Equation, Progress, format_code
from solver.numbers import parse_whole


def run(arguments: Namespace) -> int:
    refuse_idle_flags(arguments)
    source, work = _task(arguments)
    target = _destination(arguments)
    try:
        found = work()
    except NoSolutionError as error:
        failure = error if isinstance(error, NotProvedError) else NotProvedError(str(error).rstrip("."))
        if arguments.json:
            streams.write(json_pieces(files.envelope("proof") | {"proved": False, "message": str(failure)}))
        raise failure from None
    report = [found.latex] if arguments.latex else _report(found, source, options.depth_given(arguments))
    document = files.envelope("proof") | found.document()
    save_and_print(
        arguments,
        target,
        lambda to: proof.save_certificate(found, to.path, overwrite=to.overwrite),
        None,
        lambda: json_pieces(document) if arguments.json else (f"{line}\n" for line in report),
    )
    return 0


def _task(arguments: Namespace) -> tuple[str, Callable[[], Proof]]:
    """Where the profile comes from, in words, and the work. The input is checked here."""
    jobs = parse_whole(arguments.jobs or 1, "jobs", 1, 1024)
    if arguments.check is not None:
        path = os.path.expanduser(arguments.check)
        return f"in {path!r}", partial(_in_parallel, partial(proof.check_steps, path), jobs, kernels=False)
    limit = proof.DEFAULT_WORDS if arguments.max_words is None else arguments.max_words
    most = parse_whole(limit, "max-words", 1, proof.MAX_WORDS)
    if ranges := intervals(arguments):
        centre = {name: str(proof.parse_range(text, name).middle) for name, text in ranges.items()}
        equation = options.equation(Namespace(**vars(arguments) | centre))
        code = None if arguments.all_codes else options.problem(Namespace(**vars(arguments) | centre)).code
        omega, A = map(ranges.get, ("omega", "A"))
        steps = partial(proof.region_steps, equation, code, omega, A, most, arguments.largest)
        return "of each box", partial(_in_parallel, steps, jobs)
    if arguments.all_codes:
        equation = options.equation(arguments)
        return "pieced together for each sequence", partial(_all_codes, equation, most, arguments)
    problem, backgrounds = options.state_problem(arguments)
    if backgrounds and arguments.unstable:
        raise InputError("instability is proved only for a soliton: leave --unstable out")
    name = backgrounds.name(problem.code) if backgrounds else f"the code {naming.short_code(problem.code)}"
    return f"computed for {name}", partial(_one_state, problem, backgrounds, arguments.unstable)


def _in_parallel(steps: Callable[..., Iterator[Progress | Proof]], jobs: int, kernels: bool = True) -> Proof:
    with sweep.local_pool(jobs) if jobs > 1 else nullcontext() as submit:
        return computed(partial(steps, submit=submit), kernels=kernels)


def _all_codes(equation: Equation, most_words: int, arguments: Namespace) -> Proof:
    linear.find_gap(equation)  # A slip should not have to wait for the compiler.
    return computed(
        lambda: proof.all_codes_steps(equation, most_words, arguments.largest, arguments.complete)
    )


def _one_state(problem: options.Request, backgrounds: Backgrounds | None, unstable: bool) -> Proof:
    state = solved_state(problem, backgrounds) if backgrounds else solved(problem)
    if state.note:
        streams.tell(state.note)
    return computed(lambda: proof.proof_steps(state, unstable))


def _destination(arguments: Namespace) -> Destination | None:
    if arguments.output is not None and Path(arguments.output).suffix.lower() != ".json":
        raise InputError(f"a certificate is JSON: end the name {arguments.output!r} in .json", "output")
    return destination(arguments)


def _report(found: Proof, source: str, depth: bool) -> Iterator[str]:
    place = f"at {naming.parameters(found.equation, depth)}"
    if found.region:
        place = f"for every {place[3:]}"
        for name, ends in found.region.ranges.items():
            place = re.sub(f"{name} = [^,]*", f"{name} in {ends}", place, count=1)
    more = " and is unstable" * bool(found.eigenvalue) + ", and there are no others," * found.complete
    yield f"Proved: {proof.HEADLINES[found.kind]}{more} {place}"
    if found.region:
        yield f"  boxes       {found.region.boxes:,}"
    if found.eigenvalue:
        yield f"  eigenvalue  real, between {found.eigenvalue.lower:g} and {found.eigenvalue.upper:g}"
    if found.symbols:
        yield (
            f"  symbols     {format_code(found.symbols)}"
            + " (of an alphabet that has no end)" * found.equation.attracts
        )
    if found.reading:
        code = naming.short_code(found.code) if found.code else "each sequence's own"
        level = f"{'≥' if found.region else '='} {found.reading.level:g}"
        yield f"  code        {code}, by the lobes above |ψ| {level}"
    yield f"  distance    at most {found.distance:e} from the profile {source}"
    yield f"  unique      within {found.uniqueness:e}"
    if found.norm:
        yield f"  norm        at least {number_text(found.norm.lower)}"
        yield f"              at most  {number_text(found.norm.upper)}"
    yield f"  not proved  {found.left_out}"
    yield ""
    statement = streams.legible(f"Theorem. {found.statement}")
    yield from textwrap.wrap(statement, streams.columns(), break_long_words=False, break_on_hyphens=False)
