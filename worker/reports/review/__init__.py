"""Builds the report page, on which an analyst audits the edits of a feed."""
