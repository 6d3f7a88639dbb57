"""The integrators that carry a solution along x."""
