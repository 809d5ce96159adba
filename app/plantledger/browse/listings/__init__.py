"""The pages that list many things: the overview, trees, search results and changes."""
