"""Lecture notes, chapters 6 (Stochastic approximation) and 7 (Block coordinate methods)."""
