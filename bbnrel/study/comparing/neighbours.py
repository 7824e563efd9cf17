"""For each text, the few others that look most like it, without trying every pair.

Each text gets a MinHash signature of its three-letter runs. Sorting by a few places of the
signatures puts like texts side by side, and several such sorts miss hardly any (an LSH forest).
"""

from __future__ import annotations

from collections.abc import Sequence
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from bbnrel.results.columns import Indices

_PLACES = 64
_SORTS = 14
_WINDOW = 2
_KEPT = 5
_LEAST_AGREEMENT = 10
_ALL_PAIRS = 2_500
_ALL_SIGNATURES = 250_000
_BLOCK = 4_000
_MIXERS = np.array([0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D], np.uint32)

Signatures = NDArray[np.uint8]


def signatures(texts: Sequence[str]) -> Signatures:
    """A line of bytes for each text. Two lines agree about as often as the texts share runs."""
    blocks = range(0, len(texts), _BLOCK)
    return np.concatenate([_signatures(texts[start : start + _BLOCK]) for start in blocks])


def _signatures(texts: Sequence[str]) -> Signatures:
    padded = [f" {text}  " for text in texts]
    letters = np.frombuffer(f"{''.join(padded)}  ".encode("utf-32-le", "replace"), np.uint32)
    runs = letters[:-2] * _MIXERS[0] + letters[1:-1] * _MIXERS[1] + letters[2:] * _MIXERS[2]
    runs ^= runs >> 15
    runs *= _MIXERS[0]
    runs ^= runs >> 13
    starts = np.repeat(np.arange(len(texts)) * _PLACES, [len(text) for text in padded])
    lowest = np.full(len(texts) * _PLACES, np.iinfo(np.uint32).max, np.uint32)
    np.minimum.at(lowest, starts + runs % _PLACES, runs)
    return (lowest // _PLACES).astype(np.uint8).reshape(-1, _PLACES)


def salted(marks: Signatures, keys: Sequence[str]) -> Signatures:
    """Signatures that agree as before where their keys are equal, and hardly at all elsewhere."""
    salts = np.array([crc32(key.encode(errors="replace")) for key in keys], np.uint32)
    return np.asarray(marks ^ np.tile(salts.view(np.uint8).reshape(-1, 4), _PLACES // 4))


def neighbours(old: Signatures, new: Signatures, seed: int) -> tuple[Indices, Indices]:
    """Pairs of indices that are worth a closer look. Another `seed` may find further ones."""
    size = len(old) * len(new)
    if size <= _ALL_PAIRS:
        return np.divmod(np.arange(size), len(new))
    if size <= _ALL_SIGNATURES:
        codes = np.arange(size)
    else:
        codes = _side_by_side(old, new, seed)
    left, right = np.divmod(codes, len(new))
    agreement = _agreement(old, new, left, right)
    alike = agreement >= _LEAST_AGREEMENT
    left, right, agreement = left[alike], right[alike], agreement[alike]
    kept = _among_best(left, agreement) | _among_best(right, agreement)
    return left[kept], right[kept]


def _side_by_side(old: Signatures, new: Signatures, seed: int) -> Indices:
    """The pairs that some sort puts close together, each as `old index * len(new) + new index`."""
    random = np.random.default_rng(seed)
    offsets = np.arange(-_WINDOW, _WINDOW)
    firsts = np.arange(len(old))[:, None] * len(new)
    found = []
    for _ in range(_SORTS):
        places = random.choice(_PLACES, 8, replace=False)
        old_keys, new_keys = (
            np.ascontiguousarray(side[:, places]).view(np.uint64).ravel() for side in (old, new)
        )
        # Equal keys come in another order each time, so that all of them get their turn.
        shuffled = random.permutation(len(new))
        order = shuffled[np.argsort(new_keys[shuffled], kind="stable")]
        near = np.searchsorted(new_keys[order], old_keys)[:, None] + offsets
        found.append((firsts + order[near.clip(0, len(new) - 1)]).ravel())
    codes = np.sort(np.concatenate(found))
    return codes[np.diff(codes, prepend=-1) > 0]


def _agreement(old: Signatures, new: Signatures, left: Indices, right: Indices) -> Indices:
    counts = np.empty(len(left), np.intp)
    for start in range(0, len(left), _BLOCK):
        part = slice(start, start + _BLOCK)
        same = old[left[part]] == new[right[part]]
        counts[part] = np.bitwise_count(same.view(np.uint64)).sum(axis=1)
    return counts


def _among_best(owners: Indices, agreement: Indices) -> NDArray[np.bool_]:
    """Whether each pair is one of the few best of its owner."""
    order = np.argsort(owners * (_PLACES + 1) - agreement)
    ranks = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    kept = np.zeros(len(order), bool)
    kept[order[ranks < _KEPT]] = True
    return kept
