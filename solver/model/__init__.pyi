from .classes import (
    Alphabets as Alphabets,
    code_classes as code_classes,
    code_order as code_order,
    gap_of_alphabet as gap_of_alphabet,
)
from .codes import (
    MAX_LOBES as MAX_LOBES,
    MAX_SYMBOLS as MAX_SYMBOLS,
    Code as Code,
    Symbol as Symbol,
    format_code as format_code,
    mirrored as mirrored,
    negated as negated,
    nodes_of as nodes_of,
    number as number,
    parse_code as parse_code,
    parse_word as parse_word,
    whole_symbols as whole_symbols,
)
from .equation import (
    MAX_DEPTH as MAX_DEPTH,
    MAX_GAP as MAX_GAP,
    PARAMETERS as PARAMETERS,
    TERMS as TERMS,
    Equation as Equation,
    stored_terms as stored_terms,
)
from .medium import make_medium as make_medium
from .records import (
    Bracket as Bracket,
    Child as Child,
    ErrorEstimate as ErrorEstimate,
    Progress as Progress,
    Real as Real,
    Stage as Stage,
    Verification as Verification,
)
from .settings import (
    DEFAULT_DIGITS as DEFAULT_DIGITS,
    DEFAULT_PSI_INF as DEFAULT_PSI_INF,
    DEFAULT_STEP as DEFAULT_STEP,
    MAX_DIGITS as MAX_DIGITS,
    METHODS as METHODS,
    Settings as Settings,
)
from .steps import finished as finished, quietly as quietly
from .terms import Term as Term
from .terms import MAX_CELL as MAX_CELL
