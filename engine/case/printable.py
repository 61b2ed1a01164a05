"""Making text from users' files safe for a terminal, a message or an XML document."""


def printable(text: str) -> str:
    """The text with a space for each character that does not print, such as a line break or an escape."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else " " for character in text)
