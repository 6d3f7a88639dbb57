"""Readying the kernels before they are needed."""


def warm_up(stability: bool = False) -> None:
    """Compile, or load from the cache, the kernels for solving and drawing a soliton, and for its verdict."""
    from solver import Equation, solve

    soliton = solve(Equation(1, -3), [1])
    soliton.edge_orbits(0, [0.0])
    if stability:
        import numpy as np

        from solver.analyses.stability.evans import Evans

        Evans(soliton._profile)(np.array([1j]))
