"""What planes and rays find in a mesh: its waterline, its volume and its areas."""
