"""Models: parameters in, predictions out. Nothing here knows about observations."""
