"""An orbit held as multiple-shooting nodes: solving for it, judging it, and reading it."""
