"""Ice classes, however they are typed."""

import re
from collections.abc import Collection

from hullice.errors import InputError


def class_among(text: str, classes: Collection[str]) -> str:
    """The one that is meant, however it is typed.

    >>> [class_among(text, ["PC1", "IA Super", "none"]) for text in ("pc 1", "1A-super", "None")]
    ['PC1', 'IA Super', 'none']
    """
    names = {squeezed(name): name for name in classes} | {"IAS": "IA Super"}
    if (key := re.sub("^1", "I", squeezed(text))) not in names:
        raise InputError(f"Unknown ice class {text!r}. Choose from {', '.join(classes)}.")
    return names[key]


def squeezed(text: str) -> str:
    return re.sub(r"[\s_-]", "", str(text)).upper()
