"""What the default method's networks are told.

Each piece of evidence is a field of a named tuple, and a row is those tuples laid end to end. Ranker files refer to the
fields by name, so a name must keep its meaning. Counts, odds and fits are natural logarithms.

Evidence is gathered in three steps. `suspect` picks a place, and names the windows that the context model must read.
`study` works out all that the text alone decides. Those two run for many posts at once. `ask` adds what the counts say,
when the post's turn has come.
"""
