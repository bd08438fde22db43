"""Class file versions and the Java releases that they belong to (JVMS 4.1)."""

from typing import Final

OLDEST_MAJOR: Final = 45
NEWEST_MAJOR: Final = 71
PREVIEW_MINOR: Final = 65535
FIRST_PREVIEW_MAJOR: Final = 56


def java_release(major: int) -> str | None:
    """The release that introduced a major version, such as "1.4" or "17"; None before Java."""
    if major < OLDEST_MAJOR:
        return None
    if major == OLDEST_MAJOR:
        return "1.0 and 1.1"
    return f"1.{major - 44}" if major < 49 else str(major - 44)


def is_preview(major: int, minor: int) -> bool:
    return major >= FIRST_PREVIEW_MAJOR and minor == PREVIEW_MINOR
