"""Tests the properties that a definition states, and shows its small steps: `test` and `steps`."""
