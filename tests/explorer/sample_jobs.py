"""Jobs that misbehave, for a real worker to run."""

import itertools
import os
import time

from solver.errors import InputError


def count(label, stop=None):
    print("noise")
    for number in itertools.islice(itertools.count(), stop):
        yield label, number
        time.sleep(0.001)


def hang():
    yield "hanging"
    time.sleep(3600)


def refuse():
    yield None
    raise InputError("too deep", "A")


def crash():
    yield None
    os._exit(7)
