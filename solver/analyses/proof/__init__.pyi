from .certificates import save_certificate as save_certificate
from .checking import check_certificate as check_certificate, check_steps as check_steps
from .record import Interval as Interval, NotProvedError as NotProvedError, Proof as Proof
from .proving import proof_steps as proof_steps, prove as prove
