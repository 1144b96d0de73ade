"""Makes a disagreement small and saves it: `semwb reduce`."""
