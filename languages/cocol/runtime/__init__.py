"""What every generated parser runs on.

The emitter copies these modules into each file that it writes, so they import nothing but the
standard library and each other.
"""
