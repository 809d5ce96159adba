"""Puts terms into English: names, verbs for relationships, and phrases for blank nodes."""
