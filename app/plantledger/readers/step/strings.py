"""The escapes in the strings of a STEP file (ISO 10303-21, 6.4.3)."""

import re

_ESCAPE = re.compile(
    r"\\(?:(?P<backslash>\\)|S\\(?P<upper>[ -~])|P(?P<page>[A-I])\\|X\\(?P<byte>[0-9A-Fa-f]{2})"
    r"|X2\\(?P<utf_16_be>(?:[0-9A-Fa-f]{4})*)\\X0\\|X4\\(?P<utf_32_be>(?:[0-9A-Fa-f]{8})*)\\X0\\"
    r"|(?P<print>[NF]\\)|(?P<broken>X[24]\\))"
)
_SPLIT_PAIR = re.compile(r"(D[89AB][0-9A-F]{2})\\X0\\\\X2\\(?=D[C-F])")


def decode(quoted: str) -> str:
    """Raises ValueError. A backslash that starts no escape stays, as many files hold bare paths."""
    text = quoted[1:-1].replace("''", "'")
    if "\\" not in text:
        return text
    page = "iso8859_1"

    def character(match: re.Match[str]) -> str:
        nonlocal page
        kind = str(match.lastgroup)
        match kind:
            case "backslash":
                return "\\"
            case "page":
                page = f"iso8859_{ord(match[kind]) - ord('A') + 1}"
                return ""
            case "print":  # A new line or page where the file is printed, and no part of the text.
                return ""
            case "upper":
                return bytes([ord(match[kind]) + 128]).decode(page)
            case "byte":
                return chr(int(match[kind], 16))
            case "broken":
                raise ValueError(f"{match[0]} needs groups of hexadecimal digits, and then \\X0\\")
        return bytes.fromhex(match[kind]).decode(kind)

    try:
        # Some writers give each half of a surrogate pair an escape of its own.
        return _ESCAPE.sub(character, _SPLIT_PAIR.sub(r"\1", text))
    except UnicodeDecodeError:
        raise ValueError("an escape in this string names no character") from None
