"""Bloomgate and its peers in turn, on real interfaces and sockets."""
