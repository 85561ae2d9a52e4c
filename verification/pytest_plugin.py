"""Collect claims as tests."""
