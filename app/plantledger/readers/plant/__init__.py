"""What the readers of lists and drawings share: the loaded library, and Part 2 statements."""
