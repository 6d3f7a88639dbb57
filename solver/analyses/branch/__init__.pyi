from .following import BranchPoint as BranchPoint
from .record import (
    Leg as Leg,
    Parameter as Parameter,
    Spot as Spot,
    Trace as Trace,
    branch_target as branch_target,
)
from .tracing import Tracer as Tracer
