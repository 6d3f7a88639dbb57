from .evolving import evolve_steps
from .record import Evolution, Frame, Growth
from .run import DEFAULT_NOISE, DEFAULT_SAMPLES, DEFAULT_TIME, Run

__all__ = [
    "DEFAULT_NOISE",
    "DEFAULT_SAMPLES",
    "DEFAULT_TIME",
    "Evolution",
    "Frame",
    "Growth",
    "Run",
    "evolve_steps",
]
