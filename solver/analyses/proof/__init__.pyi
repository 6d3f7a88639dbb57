from .all_codes import all_codes_steps as all_codes_steps, prove_all_codes as prove_all_codes
from .certificates import MAX_WORDS as MAX_WORDS, save_certificate as save_certificate
from .checking import check_certificate as check_certificate, check_steps as check_steps
from .record import (
    HEADLINES as HEADLINES,
    Interval as Interval,
    NotProvedError as NotProvedError,
    Proof as Proof,
    parse_range as parse_range,
)
from .words import DEFAULT_WORDS as DEFAULT_WORDS
from .proving import proof_steps as proof_steps, prove as prove
from .regions import prove_region as prove_region, region_steps as region_steps
from .jobs import Submit as Submit
