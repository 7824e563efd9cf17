"""A later revision of some rows, as a team might leave it, with the true pairs known."""

import random
from dataclasses import replace


def retyped(text, chance):
    """One slip of the keyboard, or one small change of style."""
    if len(text) < 5:
        return text
    at = chance.randrange(1, len(text) - 2)
    words = text.split()
    return chance.choice(
        [
            text[:at] + text[at + 1 :],
            text[:at] + text[at] + text[at:],
            text[:at] + text[at + 1] + text[at] + text[at + 2 :],
            text[:at] + chance.choice("aeinrst") + text[at + 1 :],
            f"{text.upper()}.",
            f"the {text}",
            " ".join([*words[1:], words[0]]),
        ]
    )


def revision(rows, seed, share=0.3):
    """Shuffled, renumbered rows, each text retyped with this chance; and where each came from."""
    chance = random.Random(seed)
    origins = chance.sample(range(len(rows)), len(rows))
    later = []
    for number, origin in enumerate(origins, 1):
        row = rows[origin]
        texts = {"step": row.location, "mode": row.mode, "effect": row.effect, "cause": row.cause}
        for name, text in texts.items():
            if chance.random() < share:
                texts[name] = retyped(text, chance)
        ratings = row.ratings
        if chance.random() < 0.2:
            ratings = ratings._replace(occurrence=max(1, ratings.occurrence - 1))
        later.append(replace(row, id=str(number), structure=(), ratings=ratings, **texts))
    return later, origins


def rightly_paired(rows, origins, pairs):
    """The pairs that are right. Rows with the very same texts can stand for one another."""

    def texts(row):
        return [text.casefold() for text in (row.location, row.mode, row.effect, row.cause)]

    return [pair for pair in pairs if texts(rows[pair.old]) == texts(rows[origins[pair.new]])]
