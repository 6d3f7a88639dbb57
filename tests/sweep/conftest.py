from tests.cli.conftest import gapsol, terminal  # noqa: F401
