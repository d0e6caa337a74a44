"""What is known about words before any post arrives: the word lists, their indexes and the rule tables."""
