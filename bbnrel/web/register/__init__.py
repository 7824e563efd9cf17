"""The register as a grid of typed texts: its file, its faults and its edits."""
