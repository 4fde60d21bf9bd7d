"""Samples in files and pipes."""
