"""What every machine is built from. Every other package in `machines` is one machine."""
