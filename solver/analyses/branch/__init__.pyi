from .following import BranchPoint
from .record import Leg, Parameter, Spot, Trace, branch_target
from .tracing import Tracer

__all__ = ["BranchPoint", "Leg", "Parameter", "Spot", "Trace", "Tracer", "branch_target"]
