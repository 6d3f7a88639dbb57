"""The command line and the terminal explorer of gapsol. The library is `solver`.

Nothing may be imported as this loads: `__main__` has yet to take the user's folder off the path.
"""


def __getattr__(name: str) -> str:
    if name != "__version__":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from solver import __version__

    return __version__
