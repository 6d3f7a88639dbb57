"""The linear stability of a soliton."""
