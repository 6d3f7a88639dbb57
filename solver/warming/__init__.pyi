from .team import ready_to_solve as ready_to_solve, store_all as store_all
