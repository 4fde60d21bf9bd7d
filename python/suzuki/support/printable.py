"""Text from users' files, made safe to show."""


def printable(text: str) -> str:
    """On one line, and without control characters."""
    return "".join(c if c.isprintable() else " " for c in text)
