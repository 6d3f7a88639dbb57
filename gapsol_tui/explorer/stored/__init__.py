"""What the explorer keeps on disk: its state, and the bookmarks. docs/formats.md describes both."""
