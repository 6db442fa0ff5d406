"""Workbooks, as their authors see them."""
