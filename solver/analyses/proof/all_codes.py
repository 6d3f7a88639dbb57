"""The search for a certificate that every code exists. docs/proofs.md has the theorem.

This works in doubles, and can only make a proof fail. It starts with words of one symbol. A word's cell is
the middle well of the soliton that has this word with zeros around it. The radii and tubes are raised from
almost zero until the checker's inequalities hold. If they grow too large, the words with the widest boxes get
one more symbol: on the left for a wide rˢ, and on the right for a wide rᵘ. Near a gap's upper edge the tails
decay slowly, and runs of zeros grow long.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import combinations, compress

import numpy as np

from solver.analyses.proof.boxes import Boxes, Cell, Radii, make_cell
from solver.analyses.proof.certificates import MAX_STEPS, MAX_WORD, MAX_WORDS, new_certificate
from solver.analyses.proof.checker import DIRECTION_BITS
from solver.analyses.proof.checking import verified
from solver.analyses.proof.orbits import directions_of
from solver.analyses.proof.placing import Box, Placing, place, refuse_unprovable
from solver.analyses.proof.record import Certificate, NotProvedError, Proof
from solver.analyses.proof.words import DEFAULT_WORDS, Word, edges_of, lengthened
from solver.errors import InputError, NoSolutionError
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import MAX_LOBES, Code, format_code, number, parse_code
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.model.steps import last_step, quietly, saying
from solver.numbers.parsing import Number, parse_whole
from solver.numbers.shielding import shielded
from solver.orbit.cell import CellStates, cell_states, read_symbols, sized_for
from solver.orbit.newton import linearise, relax
from solver.runtime.arrays import Array
from solver.solutions.soliton import profile_of
from solver.solutions.solving import rough_solve

_BITS = 60
_MORE_WORDS = 3
_WIDE = 0.8
"""A word is lengthened if its box is at least this share of the widest."""
_ROOMS = 1e-2, 1e-3, 1e-4, 1e-5
"""The radii of uniqueness to try, in amplitudes."""


def prove_all_codes(
    equation: Equation,
    most_words: Number = DEFAULT_WORDS,
    *,
    largest: Number | None = None,
    complete: bool = False,
) -> Proof:
    """Prove that every two-sided sequence of the equation's symbols has a bounded solution of its own.

    A sequence with finitely many nonzero symbols then has a soliton. The proof takes one cell of the lattice
    for each *word*: a symbol with some of its neighbours. Words are lengthened until the proof holds, or
    there would be more than `most_words` of them.

    With attraction the alphabet has no end. The proof then covers the symbols up to ±`largest`, which by
    default is the first attractive one, L + 1. With `complete`, it also shows that there is no other bounded
    solution. That needs g > 0, q ≥ 0, and no saturation, jump or kink.

    Raises `InputError` if ω is in no gap, and `NoSolutionError` if no proof is found.
    """
    return last_step(all_codes_steps(equation, most_words, largest, complete), Proof)


@shielded
def all_codes_steps(
    equation: Equation,
    most_words: Number = DEFAULT_WORDS,
    largest: Number | None = None,
    complete: bool = False,
) -> Iterator[Progress | Proof]:
    """Signs of life, and then the proof. To cancel, stop iterating."""
    most = parse_whole(most_words, "most_words", 1, MAX_WORDS)
    lattice, states = alphabet_of(equation, largest)
    certificate = yield from find_certificate(lattice, states, min(most, MAX_STEPS // lattice.model.steps))
    if complete:
        certificate["complete"] = True
    yield (yield from verified(certificate, (0, 2 * certificate["steps"])))


def all_codes_in_box(
    centre: Equation, most: int, largest: Number | None, box: Box
) -> Generator[Progress, None, Proof | None]:
    """None if the box is too wide for a proof with few more words than its centre needs."""
    lattice, states = alphabet_of(centre, largest)
    most, cells = min(most, MAX_STEPS // lattice.model.steps), dict[Word, Cell]()
    point = yield from find_certificate(lattice, states, most, cells)
    most, wells = min(most, _MORE_WORDS * len(point["cells"])), (0, 2 * point["steps"])
    with suppress(NotProvedError):
        proof = yield from verified(
            (yield from find_certificate(lattice, states, most, cells, box)) | box.keys, wells
        )
        if proof.reading or not (yield from verified(point, wells)).reading:
            return proof
    return None


def alphabet_of(equation: Equation, largest: Number | None) -> tuple[Lattice, CellStates]:
    """The symbols to prove, and a lattice that suits them."""
    lattice = make_lattice(equation)
    refuse_unprovable(equation)
    if not equation.alike:
        raise NotProvedError("the cells differ, and all codes are proved only where they are alike")
    top = lattice.L + equation.attracts if largest is None else parse_whole(largest, "largest", 1, MAX_LOBES)
    if not equation.collapses:
        sizes = tuple(range(1, top + 1))
        lattice = sized_for(lattice, sizes, lattice.wells)
    symbols, states = cell_states(lattice, (top,))
    kept = [abs(number(symbol)) <= top for symbol in symbols]
    if sum(kept) < 2:
        raise InputError(
            f"at this ω there is no symbol from 1 to {top}: take another ω or a larger one", "largest"
        )
    return lattice, CellStates(tuple(compress(symbols, kept)), states[kept])


def find_certificate(
    lattice: Lattice,
    states: CellStates,
    most: int,
    cells: dict[Word, Cell] | None = None,
    box: Box | None = None,
) -> Generator[Progress, None, Certificate]:
    """Lengthen the words with the widest boxes, until the inequalities hold in floats. It fills `cells`."""
    model, symbols = lattice.model, states.symbols
    words, cause = [Word((), symbol, ()) for symbol in symbols], f"there are {len(symbols)} symbols"
    cells = {} if cells is None else cells
    # A cell that starts just off its border has unequal sides, so words grow on one side at a time.
    placing = place(lattice, -(model.steps // 2) - 1, 1, _BITS)
    spread = box.spread(lattice.equation, placing.half) if box else 0
    while len(words) <= most and (longest := max(len(word.code) for word in words)) <= MAX_WORD:
        stage = f"{len(words):,} words of up to {longest} symbol{'s' if longest > 1 else ''}"
        progress = Progress(f"trying {stage}")
        for word in words:
            if word not in cells:
                yield progress
                cells[word] = yield from saying(_cell(lattice, states, placing, word), progress)
        edges = edges_of(words, symbols)
        yield progress
        boxes = Boxes(model, placing.half, [cells[word] for word in words], edges, spread)
        radii = yield from saying(boxes.least(nonlinear=True), progress)
        if radii.tube is not None and not (alike := _alike(words, boxes.centres, radii.tube)):
            radii = yield from saying(_with_room(words, boxes, radii), progress)
            return (yield from saying(_certificate(lattice, placing, words, cells, radii), progress))
        # A stable radius covers what a word does not know on its left, and an unstable one on its right.
        linear = yield from saying(boxes.least(nonlinear=False), progress)
        left, right = (linear.stable * boxes.sizes[2]).max(1), (linear.unstable * boxes.sizes[1]).max(1)
        if radii.tube is None:
            widest = words[np.maximum(left, right).argmax()]
            cause = f"with {stage}, no radii meet the edge inequalities (the widest box is at {widest})"
        else:
            cause = f"with {stage}, the tubes of the symbols {alike} meet at every step"
        wide = _WIDE * max(left.max(), right.max())
        words = lengthened(words, edges, symbols, ~(left < wide), ~(right < wide))
    limit = f"{most:,} words" if len(words) > most else f"{MAX_WORD} symbols in a word"
    raise NotProvedError(f"{cause}, and the limit is {limit}")


def _with_room(words: list[Word], boxes: Boxes, tight: Radii) -> Generator[None, None, Radii]:
    """The least tubes say almost nothing of uniqueness. Widen them, if that costs under a tenth in reach."""
    assert tight.tube is not None
    for room in (boxes.model.amplitude * share for share in _ROOMS):
        radii = yield from boxes.least(nonlinear=True, room=room)
        if radii.tube is None or radii.tube.max() - room > 1.1 * tight.tube.max():
            continue
        if not _alike(words, boxes.centres, radii.tube):
            return radii
    return tight


def _cell(lattice: Lattice, states: CellStates, placing: Placing, word: Word) -> Generator[None, None, Cell]:
    """The middle well of the soliton that has this word, with zeros around it."""
    model, zeros = lattice.model, min(math.ceil(5 / lattice.decay) + 1, MAX_WORD)
    nodes = yield from _orbit(lattice, states, (0,) * zeros + word.code + (0,) * zeros)
    directions = directions_of(lattice, linearise(model, nodes, lattice.direction)[0])
    first = (zeros + len(word.before) + 1) * model.steps + placing.first
    return make_cell(model, placing, np.concatenate((nodes[None], directions))[:, first:][:, : model.steps])


def _orbit(lattice: Lattice, known: CellStates, code: Code) -> Generator[None, None, Array]:
    """The nodes from the well before the code to the well after. A full solve is the second resort."""
    model, (symbols, states) = lattice.model, known
    half = model.steps // 2
    psi = np.pad(states[[symbols.index(symbol) for symbol in code], :-1].ravel(), (half, half + 1))
    guess = np.column_stack(
        (psi, np.gradient(psi) / np.convolve(model.widths(len(psi) + 1, -1), (0.5, 0.5), "valid"))
    )
    chain = relax(model, guess, lattice.direction, lattice.end_row)
    if chain is not None and read_symbols(lattice, chain) == code:
        return chain.nodes
    try:
        soliton = yield from quietly(rough_solve(lattice.equation, parse_code(code), Settings(digits=6)))
    except NoSolutionError as error:
        raise NotProvedError(f"the code {format_code(parse_code(code))} was not found: {error}") from None
    start = -next(k for k, symbol in enumerate(code) if symbol)
    return profile_of(soliton).at(lattice.x(start, len(code) + 1)).T.copy()


def _alike(words: list[Word], centres: Array, tube: Array) -> str:
    """Two symbols whose tubes are apart at no step's centre, if there are any."""
    ranges = {}
    for symbol in dict.fromkeys(word.middle for word in words):
        own = [word.middle == symbol for word in words]
        ranges[symbol] = (centres - tube)[own].min(axis=0), (centres + tube)[own].max(axis=0)
    for (a, (a_low, a_high)), (b, (b_low, b_high)) in combinations(ranges.items(), 2):
        if not np.any((a_high < b_low) | (b_high < a_low)):
            return f"{a} and {b}"
    return ""


def _certificate(
    lattice: Lattice, placing: Placing, words: list[Word], found: dict[Word, Cell], radii: Radii
) -> Generator[None, None, Certificate]:
    units, cells = 2.0 ** np.array([[_BITS], [DIRECTION_BITS], [DIRECTION_BITS]]), []
    for word, sizes in zip(words, np.moveaxis(np.array(radii), 0, -1) * 2.0**_BITS, strict=True):
        yield
        steps = []
        for series, own in zip(found[word].series.swapaxes(0, 1) * units, sizes.tolist(), strict=True):
            p, u, s, (r_u, r_s, tube) = (list(map(round, row)) for row in (*series.tolist(), own))
            steps.append({"psi": p, "unstable": u, "stable": s, "radii": [r_u, r_s], "tube": tube})
        cells.append(word.cell(steps))
    symbols = list(dict.fromkeys(word.middle for word in words))
    return new_certificate(
        lattice.equation, "all codes", **placing.keys, allowance=0, symbols=symbols, cells=cells
    )
