"""The course around the package: notebooks, exercise checks and the command line."""
