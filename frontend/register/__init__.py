"""The register, and the pages of one valve."""
