"""Attacks on the claims themselves: counterexamples, mutants and shrunken bounds."""
