"""A ship held against a design brief."""
