"""A worksheet's corrective actions: from its revised ratings, and from a catalogue."""
