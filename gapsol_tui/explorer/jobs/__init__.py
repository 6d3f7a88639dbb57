"""Generator functions that run in the worker.

The explorer imports these modules to name their jobs, so they import the numerics inside their functions.
"""
