"""Which files make up the book. The wheel's build runs this file alone, so it imports no qteach."""

import re
from collections.abc import Iterable
from pathlib import Path

FIRST_CHAPTER = "00_start_here"
FOLDERS = ("chapters", "exercises", "solutions")


def notebooks(book: Path, folders: Iterable[str] = FOLDERS) -> list[Path]:
    """The .ipynb files, relative to `book`, of the first chapter and all those that it links to.

    Going by the contents page leaves out checkpoints, drafts and a reader's own copies.
    """
    contents = (book / "chapters" / f"{FIRST_CHAPTER}.py").read_text(encoding="utf-8")
    names = sorted({FIRST_CHAPTER, *re.findall(r"\]\((\w+)\.ipynb", contents)})
    listed = [Path(folder, f"{name}.ipynb") for folder in folders for name in names]
    return [path for path in listed if (book / path).exists()]
