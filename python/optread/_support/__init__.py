"""Small things that the other folders share: arguments, files, optional packages and safe text."""
