"""Measurements of speed, memory and error rates. They are run by hand, never by the tests."""
