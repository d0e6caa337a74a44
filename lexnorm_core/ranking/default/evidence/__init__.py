"""What the default method's networks are told.

Each piece of evidence is a field of a named tuple, and a row is those tuples laid end to end. Ranker files refer to the
fields by name, so a name must keep its meaning. Counts, odds and fits are natural logarithms.
"""
