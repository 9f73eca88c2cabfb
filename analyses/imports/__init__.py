"""The jobs and the API of staged imports."""
