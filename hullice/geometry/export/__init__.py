"""Writing a hull: as a mesh, offsets, NURBS surfaces or a lines plan."""
