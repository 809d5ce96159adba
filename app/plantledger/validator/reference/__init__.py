"""pySHACL as a second engine: for `--engine reference`, and for shapes that SQL cannot run."""
