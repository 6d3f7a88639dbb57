"""Numbers, equations and codes in words."""
