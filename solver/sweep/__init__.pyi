from .cases import Recipe
from .cluster import dask_executor
from .executors import Executor, local_executor
from .filtering import EXAMPLE, Test, parse_filter
from .lines import Record, Row, check_settings, opened, read_lines, records, row_of
from .plan import Plan, at_same_mu
from .running import Tally, missing, seconds_a_case, sweep_steps
from .suspects import Doubt, OldLines
from .tables import read_codes, write_table
from .writer import Writer

__all__ = [
    "EXAMPLE",
    "Doubt",
    "Executor",
    "OldLines",
    "Plan",
    "Recipe",
    "Record",
    "Row",
    "Tally",
    "Test",
    "Writer",
    "at_same_mu",
    "check_settings",
    "dask_executor",
    "local_executor",
    "missing",
    "opened",
    "parse_filter",
    "read_codes",
    "read_lines",
    "records",
    "row_of",
    "seconds_a_case",
    "sweep_steps",
    "write_table",
]
