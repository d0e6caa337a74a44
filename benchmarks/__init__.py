"""Measurements that are reported in docs/, and that no test depends on the timing of."""
