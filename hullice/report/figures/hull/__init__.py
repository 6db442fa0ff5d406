"""Drawings of the hull."""
