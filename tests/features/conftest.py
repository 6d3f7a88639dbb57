from tests.cli.conftest import gapsol, terminal  # noqa: F401
from tests.explorer.conftest import explore, until  # noqa: F401
