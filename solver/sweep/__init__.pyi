from .cases import Recipe as Recipe
from .cluster import dask_executor as dask_executor
from .executors import (
    Executor as Executor,
    Tally as Tally,
    local_executor as local_executor,
    local_pool as local_pool,
    missing as missing,
    seconds_a_case as seconds_a_case,
    sweep_steps as sweep_steps,
)
from .fates import read_fates as read_fates
from .lines import (
    CELL as CELL,
    EXAMPLE as EXAMPLE,
    PROOF_OUTCOMES as PROOF_OUTCOMES,
    SET as SET,
    Record as Record,
    Row as Row,
    Test as Test,
    check_settings as check_settings,
    opened as opened,
    parse_filter as parse_filter,
    read_lines as read_lines,
    records as records,
    row_of as row_of,
)
from .plan import Plan as Plan, at_same_mu as at_same_mu
from .suspects import Doubt as Doubt, OldLines as OldLines
from .tables import sweep_dataset as sweep_dataset, write_table as write_table
from .writer import Writer as Writer
