"""What a language definition is made of. Knows no language and no machine."""
