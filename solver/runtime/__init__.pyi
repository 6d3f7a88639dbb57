from .arrays import Array as Array
from .atomic import ExistsError as ExistsError, atomic_write as atomic_write, check_writable as check_writable
from .cache import cache_folders as cache_folders, private_folder as private_folder, xdg_home as xdg_home
from .extras import install_hint as install_hint
from .machine import (
    child_command as child_command,
    cpu_count as cpu_count,
    die_with as die_with,
    one_blas_thread as one_blas_thread,
)
from .memory import (
    TO_START as TO_START,
    memory_advice as memory_advice,
    require_memory as require_memory,
    shortage as shortage,
    spare_address_space as spare_address_space,
)
from .watching import watching_compiles as watching_compiles
