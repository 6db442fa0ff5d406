"""Channels, ridges, voyages and charts."""
