"""`python -m gapsol_tui`, the same as `gapsol`."""

import sys

from gapsol_tui.cli import main

if __name__ == "__main__":
    sys.exit(main())
