"""All that the `worker` package may use beyond the public API. It is no promise to anyone else.

There is a module for each kind of command, so that one that only corrects does not load the code for training.
"""
