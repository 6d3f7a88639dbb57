from .arrays import Array
from .atomic import ExistsError, atomic_write, check_writable
from .cache import private_folder
from .machine import child_command, cpu_count, die_with, one_blas_thread

__all__ = [
    "Array",
    "ExistsError",
    "atomic_write",
    "check_writable",
    "child_command",
    "cpu_count",
    "die_with",
    "one_blas_thread",
    "private_folder",
]
