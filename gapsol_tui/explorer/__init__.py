"""The explorer: a Textual app that shows one immutable state, and a worker process that does the solving."""
