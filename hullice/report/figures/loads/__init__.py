"""Ice loads, computed and measured."""
