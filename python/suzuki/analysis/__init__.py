"""Measuring a channel: soundings, the report, error rates and headroom."""
