"""The settings that commands share."""
