"""Plots, and explorers: figures with sliders that work in Jupyter and on the built site."""
