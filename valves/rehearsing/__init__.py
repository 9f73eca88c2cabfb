"""A long write that keeps nobody waiting: it is made on a private copy, and only its outcome is written under the lock.

`private_copy` makes the copy, `differences` holds what changed there, and `rehearsal` publishes that.
"""
