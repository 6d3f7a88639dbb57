"""The command line and the terminal explorer of gapsol. The library is `solver`."""

__version__ = "0.1.0"
