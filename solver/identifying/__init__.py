"""From a sampled profile to its code: the paper's Question 1."""
