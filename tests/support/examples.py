"""How many random examples a test tries. `make quick` tries the first fifth of them, and `make test` all."""

import os


def tries(count):
    return max(count // 5, 5) if os.environ.get("FEW_EXAMPLES") else count
