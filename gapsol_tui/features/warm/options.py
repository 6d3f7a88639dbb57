"""The options of `gapsol warm`."""

from argparse import ArgumentParser

EXAMPLES = ("",)


def add_options(parser: ArgumentParser) -> None:
    """It has none of its own."""
