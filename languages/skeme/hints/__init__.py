"""Hints for those who write standard Scheme that skeme lacks. They change only messages."""
