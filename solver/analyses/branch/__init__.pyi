from .fixed_norm import norm_steps as norm_steps
from .following import BranchPoint as BranchPoint, Tracer as Tracer
from .parameters import (
    branch_targets as branch_targets,
    changed as changed,
    parameter_values as parameter_values,
    unit_of as unit_of,
)
from .record import AtNorm as AtNorm, DiagramPoint as DiagramPoint, Leg as Leg, Trace as Trace
