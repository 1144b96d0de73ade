"""What both sides of a comparison use while they run: outcomes, input and output, limits."""
