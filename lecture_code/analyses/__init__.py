"""Analyses: each joins data, a model and a likelihood, and fits them."""
