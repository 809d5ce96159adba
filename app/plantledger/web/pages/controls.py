"""Names a page's controls in messages."""

import re

# The engines word their messages for the command line.
_CONTROLS = {
    r"--decimal point or --decimal comma|--decimal\b": "the option “Decimal mark”",
    r"--dates dmy or --dates mdy|--dates\b": "the option “Dates”",
    r"--encoding\b": "the option “Encoding”",
    r"--base\b": "the option “Base IRI”",
    r"give its EXPRESS file with --schema, or load that file": "upload its EXPRESS file",
    r"with -m\b": "in the field “Reason”",
    r"`plantledger sources`": "the page Sources",
    r"`settle` or `correct`": "“Settle it” or “Correct a value”",
    r"`merge`": "the command merge",
    r"`correct`": "a correction",
    r"`(?:plantledger )?revert (\d+)`": r"reverting commit \1 in the history",
    r"revert this load and load it with --source .*": "load it as a revision instead",
}


def in_page_terms(text: str) -> str:
    """A note or a hint, naming the page's controls in the place of flags and commands."""
    for flag, control in _CONTROLS.items():
        text = re.sub(flag, control, text)
    return text
