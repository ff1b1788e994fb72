"""Errors that a user can mend. They are shown as a message, never as a traceback."""

import contextlib
import difflib
from collections.abc import Iterable, Iterator


class InputError(ValueError):
    """One or more problems in what the user gave; each names its place and its remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = list(problems)


class UnusableRecording(InputError):
    """This recording cannot serve. The workflow excludes it, names it in QC and goes on."""


class Problems(list[str]):
    """Collects problems, so that a user sees them all at once."""

    @contextlib.contextmanager
    def collecting(self) -> Iterator[None]:
        """Take the problems that the block raises, and go on."""
        try:
            yield
        except InputError as error:
            self.extend(problem for problem in error.problems if problem not in self)

    def raise_any(self) -> None:
        if self:
            raise InputError(*self)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """' Did you mean "x"?' for the nearest choice, or nothing where none is near."""
    by_folded = {choice.casefold(): choice for choice in sorted(choices)}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return f' Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""


def listing(items: Iterable[object], most: int = 12) -> str:
    """'a, b, c', cut short after `most` items."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
