"""What each operator and function means, computed in Python on terms. SQL must agree with it."""
