"""Bayesian inference: priors, three ways to a posterior, and checks on each. See docs/bayes.md."""
