"""Algorithm 1 as published: single shooting with constant-step RK4, independent of the anchored search."""
