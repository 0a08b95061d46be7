"""Carriers' wire formats. These modules convert, and decide nothing."""
