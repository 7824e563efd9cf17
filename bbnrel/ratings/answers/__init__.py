"""Reading raters' answers."""
