"""Reading what other programs wrote: a module for each format, and `samples.py` to tell them apart."""
