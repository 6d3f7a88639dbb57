"""Plots as rich text: data in, text out. Only `canvas` knows plotext."""
