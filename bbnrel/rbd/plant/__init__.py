"""Plants that share repair crews, and whose blocks carry a part of the output."""
