"""A folder for each feature. `gapsol_tui.registry` lists them."""
