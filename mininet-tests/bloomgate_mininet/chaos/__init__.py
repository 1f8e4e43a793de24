"""Faults and overload, with every packet's fate checked against a linear search of the policy."""
