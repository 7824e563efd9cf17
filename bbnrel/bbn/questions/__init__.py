"""What can be asked of a network beyond its marginals."""
