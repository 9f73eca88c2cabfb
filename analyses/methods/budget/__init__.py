"""Spending a test budget: the intervals that each valve may take, and the best choice among them."""
