"""The parts of `gapsol sweep`."""
