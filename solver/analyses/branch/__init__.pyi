from .following import BranchPoint as BranchPoint, Tracer as Tracer
from .parameters import (
    branch_targets as branch_targets,
    changed as changed,
    parameter_values as parameter_values,
    unit_of as unit_of,
)
from .record import DiagramPoint as DiagramPoint, Leg as Leg, Trace as Trace
