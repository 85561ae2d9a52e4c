"""R. Monteiro, Stochastic Subgradient Methods (2024)."""
