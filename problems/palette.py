"""Colours for every picture, from Okabe and Ito's palette, which the colour-blind tell apart."""

BLUE, ORANGE, GREEN, RED, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9"
GREY = "#E4E4E4"
