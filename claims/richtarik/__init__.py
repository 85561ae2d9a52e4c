"""P. Richtárik, Introduction to Randomized Methods in Convex Optimization (2019)."""
