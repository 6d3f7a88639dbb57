"""The list of features. Each part of one is imported only when it is wanted, so `--help` is instant."""

from importlib import import_module
from typing import Any, NamedTuple


class Feature(NamedTuple):
    """The folder `features/NAME`.

    With a `summary` it is a command: `options.py` has `EXAMPLES` and `add_options`, and `command.py` has
    `run`. With a `title` it is a view of the explorer: `view.py` has the class TITLEView. With a `key`
    and its help, the explorer opens what `dialog(session, tabs)` in `dialog.py` returns.
    """

    name: str
    summary: str = ""
    title: str = ""
    key: tuple[str, str] | None = None

    def load(self, module: str, name: str) -> Any:
        return getattr(import_module(f"gapsol_tui.features.{self.name}.{module}"), name)


FEATURES = (
    Feature("solve", "find the soliton with a given code, and print or save it", title="Soliton"),
    Feature("islands", "draw and count the islands, with evidence for the coding", title="Islands"),
    Feature("bands", "list the gaps, and say which holds ω and whether it is coded", title="Bands"),
    Feature("gallery", "plot one soliton of each class, or a figure of the paper", title="Gallery"),
    Feature("states", title="States"),
    Feature("branch", "follow a soliton in any parameter, round its folds", title="Branch"),
    Feature("stability", "say whether a soliton is stable, and find what grows", title="Stability"),
    Feature("evolve", "follow a perturbed soliton in time, and fit its growth rate", title="Evolve"),
    Feature("prove", "prove that a soliton exists, or that every code has one"),
    Feature(
        "sweep",
        "solve many codes over ranges of ω and A, on a node or a cluster",
        title="Sweep",
        key=("O", "open a sweep's file"),
    ),
    Feature("atlas", "say where each code's branch ends, with which partner", title="Atlas"),
    Feature(
        "identify",
        "find the code of a sampled profile, from any solver",
        key=("I", "identify the profile in a file"),
    ),
    Feature("codes", "list one code of each class under negation and mirror"),
    Feature("warm", "compile everything now, as at the top of a cluster script"),
)
"""In the order of the help and of the explorer's tabs."""

EXPLORER = Feature("explore", "explore the gap solitons of ψ'' + (ω − A cos 2x)ψ − ψ³ = 0 in the terminal")
"""What `gapsol` runs when it is given no command."""

COMMANDS = {feature.name: feature for feature in FEATURES if feature.summary}
VIEWS = {feature.title: feature for feature in FEATURES if feature.title}
