figures:
  subjects: >-
    Every subject's whole-head value, not adjusted for any covariate, with the mean or the straight line. Each p is
    corrected for all whole-head values. Of many measures and bands, the 15 with the smallest p are drawn.
  effects: >-
    The standardised effect on the whole head. A star marks a family-wise p of 0.05 or less.
  pairs: >-
    The standardised effect on every pair, ordered by region, for up to six measures and bands with the smallest p. A star,
    below the diagonal, marks a pair whose own family-wise p is 0.05 or less. Dots, above it, mark the pairs of a
    significant network, whose p is for the network and not for any pair in it.
  networks: >-
    Up to six of the significant networks, nose up. A network's p is not that of any pair in it.
