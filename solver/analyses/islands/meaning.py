"""Which equations have islands. It is known without numba, so a refusal does not wait for that."""

from solver.errors import NoSolutionError
from solver.model.equation import Equation


def refuse_without_islands(equation: Equation) -> None:
    """Raise `NoSolutionError` if the equation has no islands at any ω."""
    if not equation.collapses:
        raise NoSolutionError(
            "islands and coded regions are made by orbits that collapse, which needs g well above 0"
            " everywhere, no saturation and no negative quintic term. Solitons can still be solved"
        )
    if equation.medium.W:
        raise NoSolutionError(
            "islands and coded regions need cells that are all alike, and W makes them differ: leave W out to"
            " see those of the lattice alone"
        )
