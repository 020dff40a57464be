"""Settings for all the tests."""

import matplotlib

matplotlib.use("Agg")  # no test opens a window
