"""A simulated scammer who tests the decoy through the API and shares no code or cues with it."""
