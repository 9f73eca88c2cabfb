"""From the bytes of a file to grids of cells. Nothing here knows about valves, or needs Django."""
