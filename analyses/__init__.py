"""Everything worked out from the record: assessments, approvals, plans and reports."""
