"""The features that the default method's networks are given.

There is an extractor for each task. It takes the detections of a whole batch, finds their candidates, and returns one
float32 matrix with a row for each candidate.

Each feature is a field of a named tuple, and a row is those tuples laid end to end. Ranker files refer to features by
name, so a name must keep its meaning. Counts, odds and fits are natural logarithms.
"""
