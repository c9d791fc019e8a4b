"""The colours of every picture."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

INK, GREY, STEEL, PALE = "#1c2733", "#66737f", "#c3c9d0", "#e9edf1"
BLUE, RED, GREEN, AMBER = "#1f5fa8", "#c2361f", "#1d7a46", "#c98200"
SERIES = (BLUE, AMBER, GREEN, "#8c4a9e", RED, "#2aa1b3", GREY, "#8a5a2b")
# Viridis, which is perceptually uniform, without its darkest fifth: on that the solid's shape could not be seen.
FIELD_COLOURS = ListedColormap(colormaps["viridis"](np.linspace(0.22, 1, 256)), "fescf")
