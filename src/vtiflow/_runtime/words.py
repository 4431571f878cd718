"""Numbers in sentences."""


def several(count: int, noun: str, then: str = "") -> str:
    """Say "1 pick" or "2 picks". ``then`` follows, in both forms, as in "was|were"."""
    words = (str(count), noun if count == 1 else f"{noun}s", then.split("|")[0 if count == 1 else -1])
    return " ".join(filter(None, words))


def span(low: float, high: float, form: str = "g") -> str:
    """Say "20 to 23", with each number in this ``form``; or just "23", if they come out the same."""
    return " to ".join(dict.fromkeys(format(end, form) for end in (low, high)))


def metres(length: float) -> str:
    """A length to two figures, with its unit."""
    return f"{float(f'{length:.2g}'):g} m"
