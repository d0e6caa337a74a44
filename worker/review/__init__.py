"""The page on which an analyst audits the edits of a feed."""
