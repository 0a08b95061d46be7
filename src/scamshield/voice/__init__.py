"""Tell a synthetic voice from a human one."""
