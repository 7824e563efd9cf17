"""One file to each kind of output. Each can write any report."""
