"""The page of one thing. `resource` gathers it, and each other module makes one section."""
