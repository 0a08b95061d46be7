"""Rebuilds every model that ships in the package: `python -m training --help`."""
