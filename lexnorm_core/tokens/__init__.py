"""Posts as tokens: the vocab of lexemes, one post as a `Doc`, and many posts as arrays."""
