"""Bloomgate in Mininet. Only `switch.BloomgateSwitch` is public; the rest serves our commands."""
