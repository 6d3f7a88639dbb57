"""Carrying a solution along x."""


def warm_up() -> None:
    """Compile, or load from the cache, every kernel that solving and drawing a soliton needs."""
    from solver import Equation, solve

    solve(Equation(1, -3), [1]).edge_orbits(0, [0.0])
