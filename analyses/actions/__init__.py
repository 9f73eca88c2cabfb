"""Corrective actions, and the measures against failure modes: what is to be done, by whom and by when."""
