"""Commands that measure ScamShield. Run each as `python -m benchmarks.NAME`."""
