"""Shares a store between processes: one has its lock, and the others call that one."""
