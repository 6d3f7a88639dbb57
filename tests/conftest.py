from hypothesis import settings

# The same examples on every run, and no deadline: a first call may compile a kernel.
settings.register_profile("gapsol", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("gapsol")
