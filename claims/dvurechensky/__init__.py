"""Dvurechensky, Gasnikov, Tyurin and Zholobov, on accelerated randomized methods (2020)."""
