from tests.cli.conftest import gapsol, terminal
from tests.explorer.conftest import explore, until

__all__ = ["explore", "gapsol", "terminal", "until"]
