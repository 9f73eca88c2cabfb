"""From a recommendation to a decision: approvals and deferrals."""
