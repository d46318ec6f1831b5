"""What a user would write without ierk, one short script per task."""

import os

# The matrices here are tiny, and BLAS threads would only slow the peers down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.update(JAX_ENABLE_X64="1", JAX_PLATFORMS="cpu")
