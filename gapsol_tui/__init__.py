"""The command line and the terminal explorer of gapsol. The library is `solver`.

Nothing may be imported here: `__main__` has yet to take the user's folder off the path.
"""
