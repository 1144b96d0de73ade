"""Self-contained web pages: the explorer, and the report of a campaign."""
