"""Agreement among raters: the `concordance` command."""
