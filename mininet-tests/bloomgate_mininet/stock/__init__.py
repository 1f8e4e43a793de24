"""Switches that are not ours: Open vSwitch in Mininet, and a proxy that plays lesser ones."""
