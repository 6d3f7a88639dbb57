"""The command line and the terminal explorer of gapsol. The library is `solver`."""

from solver import __version__ as __version__
