"""Trains the synthetic-voice detector: `python -m training.voice --help`."""
