"""Which way a shape lies in its file."""
