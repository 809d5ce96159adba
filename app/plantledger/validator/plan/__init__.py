"""Arranges shapes for evaluation, and describes their constraints for reports."""
