"""The pretrained masked language model of `--method careful`. Only this package needs the `careful` extra."""
