"""The one write path. Forms, the API, imports and commands all call these, one record being a batch of one."""
