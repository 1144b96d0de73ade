"""The bundled languages, a package each."""
