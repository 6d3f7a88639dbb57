"""Following a soliton as ω or A changes."""
