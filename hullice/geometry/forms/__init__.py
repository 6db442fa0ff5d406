"""Surfaces made from particulars."""
