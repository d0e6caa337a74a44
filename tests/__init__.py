import os

# `lexnorm` sets this itself, but here NumPy loads first. Its idle threads would spin, and starve other processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
