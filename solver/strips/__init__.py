"""The tree of h-strips along the unstable manifold, and the searches that descend it."""
