from .arrays import Array as Array
from .atomic import ExistsError as ExistsError, atomic_write as atomic_write, check_writable as check_writable
from .cache import private_folder as private_folder, xdg_home as xdg_home
from .machine import (
    child_command as child_command,
    cpu_count as cpu_count,
    die_with as die_with,
    one_blas_thread as one_blas_thread,
)
from .watching import watching_compiles as watching_compiles
