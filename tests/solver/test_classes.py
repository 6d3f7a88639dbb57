from itertools import islice, product

import pytest

from solver.errors import InputError
from solver.model.classes import Alphabets, code_classes
from solver.model.codes import mirrored, negated


def class_of(code, L):
    return frozenset({code, negated(code), mirrored(code, L), negated(mirrored(code, L))})


@pytest.mark.parametrize(("L", "longest"), [(1, 6), (2, 5), (3, 3), (8, 2)])
def test_every_class_comes_once_as_its_plainest_code(L, longest):
    words = (w for m in range(1, longest + 1) for w in product(range(-L, L + 1), repeat=m) if w[0] and w[-1])
    classes = {class_of(word, L) for word in words}
    listed = list(code_classes(2 * L + 1, longest))
    assert sorted(listed) == sorted(max(codes, key=lambda c: (tuple(map(abs, c)), c)) for codes in classes)
    assert len(listed) == sum(Alphabets.whole(L).count(m) for m in range(1, longest + 1))


def test_classes_of_lettered_symbols_come_once_too():
    alphabet = (-2, "-2s", "-1a", -1, "-1b", 0, "1b", 1, "1a", "2s", 2)
    words = (w for m in range(1, 5) for w in product(alphabet, repeat=m) if w[0] and w[-1])
    classes, listed = {class_of(word, 2) for word in words}, list(Alphabets((alphabet,), 2).classes(4))
    assert {class_of(code, 2) for code in listed} == classes
    assert len(listed) == len(classes) == sum(Alphabets((alphabet,), 2).count(m) for m in range(1, 5))


def test_the_first_codes_are_the_papers_and_come_lazily():
    # The caption of Figure 8 in arXiv:1609.00657.
    figure = {(1,), (1, 1), (1, 1, 1), (1, 0, 1), (1, -1), (1, 1, -1), (1, -1, 1), (1, 0, -1)}
    assert set(islice(code_classes(3, 10_000), 8)) == figure


@pytest.mark.parametrize(("symbols", "length"), [(4, 2), (1, 2), (19, 2), ("x", 2), (3, 0), (3, 1.5)])
def test_bad_input_is_refused_at_the_call(symbols, length):
    with pytest.raises(InputError):
        code_classes(symbols, length)
