"""The process that computes, and the explorer's link to it."""
