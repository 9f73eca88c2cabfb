"""A long write that keeps nobody waiting: it is made on a private copy, and only its outcome is written under the lock.

`differences` holds what changed on the copy, `overlap` finds what others wrote meanwhile, and `rehearsal` publishes.
"""
