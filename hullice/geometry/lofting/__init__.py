"""From offsets, sections or one waterline to a hull."""
