"""The published methods, over shared candidates and evidence. docs/methods.md says where each departs."""
