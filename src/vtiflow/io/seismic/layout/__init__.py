"""Where the traces of a seismic file lie, found from its content."""
