"""Text from a file, made safe to print."""


def printable(text: str) -> str:
    """`text` with control characters and the like escaped, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
