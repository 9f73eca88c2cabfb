"""Life data: censored observations, four fitted distributions, their bounds and how well they fit."""
