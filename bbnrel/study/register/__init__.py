"""The action register: a catalogue that is written for the user, filled in, and read back."""
