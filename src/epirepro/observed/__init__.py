"""Observed case series: retrieve, read, calibrate."""
