"""Many cases in one run: a plan, its cases solved in chunks, and a file with a line for each."""
