from .evolving import evolve_steps as evolve_steps
from .record import Evolution as Evolution, Frame as Frame, Growth as Growth
from .run import (
    DEFAULT_NOISE as DEFAULT_NOISE,
    DEFAULT_SAMPLES as DEFAULT_SAMPLES,
    DEFAULT_TIME as DEFAULT_TIME,
    Run as Run,
    default_time as default_time,
    parse_phase as parse_phase,
)
