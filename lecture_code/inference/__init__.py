"""Fitting and uncertainty for any likelihood. Nothing here knows about fish."""
