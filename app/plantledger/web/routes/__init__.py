"""The routes that programs call. Those for people are in `pages`."""
