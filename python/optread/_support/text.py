"""Text for people to read."""


def printable(text: str) -> str:
    """`text` with control characters and the like escaped, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(count: int, noun: str) -> str:
    """Such as `1 row` and `1,024 rows`."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
