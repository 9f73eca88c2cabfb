"""The mathematics, over NumPy arrays. Nothing here needs Django."""
