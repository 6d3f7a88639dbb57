"""Algorithm 1 as published: single shooting with constant-step RK4, independent of the anchored search.

The phases:
- The multiplier and the launch direction (ξ, η) come from the RK4 period map.
- 1: ε grows by 2% from shot to shot, until the orbit collapses within M periods.
- 2 and 3: for each symbol and each of the K zeros, a scan of the bracket finds its children's 4L + 2 ends.
- 4: ξψ' + ηψ = 0 is solved in the middle child of the last bracket, and the code is read back from the orbit.

What the paper leaves open:
- A collapse cannot be followed to ψ∞ with a constant step. RK4 stops once ψ is above twice the largest
  bounded amplitude and grows by a fifth in a step. The distance left, about √2/|ψ|, is integrated with frozen
  coefficients. That error falls only in proportion to the step, and a bracket's `offset_error` allows for it.
- The scan starts with 8 points for each strip, and bisects between neighbours that collapse with different
  signs or numbers of zeros. A strip counts only between collapses of opposite sign. While strips are missing
  the scan is doubled, five times at most.
- The precision keeps about eight digits inside the thinnest strip: in doubles while they can, then in gmpy2.
- The profile at the grid's nodes is the RK4 orbit. Values between them, the tails, N and E come from those
  nodes by the routines of the anchored search.
"""
