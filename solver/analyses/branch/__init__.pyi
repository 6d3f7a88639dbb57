from .following import BranchPoint as BranchPoint, Tracer as Tracer
from .record import (
    Leg as Leg,
    Parameter as Parameter,
    Spot as Spot,
    Trace as Trace,
    branch_target as branch_target,
)
