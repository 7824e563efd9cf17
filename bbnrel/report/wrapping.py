"""Cutting and wrapping by width, where a Chinese character counts as two."""

from __future__ import annotations

from rich.cells import cell_len, chop_cells, set_cell_size


def measure(text: str) -> int:
    if text.isascii():
        return len(text)
    return cell_len(text)


def cut(text: str, width: int, mark: str = "…") -> str:
    """Shorten a line to `width`, ending in `mark` if anything is lost."""
    if measure(text) <= width:
        return text
    return set_cell_size(text[: 4 * width], max(1, width - len(mark))).rstrip() + mark


def wrap(text: str, width: int, lines: int | None = None, mark: str = "…") -> list[str]:
    """Break a line between words, and within a word that is too long; keep the first `lines`."""
    if measure(text) <= width:
        return [text]
    done: list[str] = []
    line, used = "", 0
    for word in text.split(" "):
        size = measure(word)
        if line and used + 1 + size <= width:
            line, used = f"{line} {word}", used + 1 + size
        elif size > width:
            *whole, line = chop_cells(f"{line} {word}".lstrip(), max(2, width))
            done += whole
            used = measure(line)
        else:
            if line:
                done.append(line)
            line, used = word, size
        if lines and len(done) >= lines:
            break
    done.append(line)
    if lines and len(done) > lines:
        done[lines - 1 :] = [cut(" ".join(done[lines - 1 :]) + mark, width, mark)]
    return done
