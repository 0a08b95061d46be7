"""Trains the verdict, scam-type and language models: `python -m training.detection --help`."""
