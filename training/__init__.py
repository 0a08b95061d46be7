"""Rebuilds the models that ship in the package; each has a command of its own."""
