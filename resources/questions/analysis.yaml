figures:
  answer: >-
    Each person's value in the strongest finding, or without one in the strongest whole-head test, not adjusted for any
    covariate. Beside a finding are the pairs with the largest effects in that measure and band, or each brain region's
    effect. The test was selected for its p, so the figure overestimates the effect.
  subjects: >-
    Every subject's whole-head value, not adjusted for any covariate, with the mean or the regression line. Each p is
    corrected for all whole-head values. If there are many measures and bands, the 15 with the smallest p are drawn.
  effects: >-
    The standardised effect on the whole head. A star marks a family-wise p of 0.05 or less. A single measure and band is
    drawn in its own unit, with its 95% interval, and its dot is filled in place of the star.
  pairs: >-
    The standardised effect on every pair, ordered by region, for up to six measures and bands with the smallest p. A star,
    below the diagonal, marks a pair whose own family-wise p is 0.05 or less. Dots, above it, mark the pairs of a
    significant network, whose p is for the network and not for any pair in it. A measure with a direction reads from row
    to column, and a pair that has a value in each direction has both marks in its own cell.
  networks: >-
    Up to six of the significant networks, nose up. A network's p applies to no single pair in it. Where the sign is a
    direction, an arrow points the way in which the effect is positive.

figures_of_reliability:
  answer: ICC(2,1) by measure and band, of the whole head and of the median pair. Volume conduction is reliable too.
  subjects: Every subject's whole-head value on the first and the last occasion, for up to 15 measures and bands. The line marks perfect agreement.
  pairs: ICC(2,1) of every pair, ordered by region, for the six measures and bands whose median pair is the most reliable.

planned_figures:
  answer: >-
    Each person's planned value, not adjusted for any covariate, and the pairs, channels or regions that it is made of.
    Of several planned values, this is the one with the smallest p.
  subjects: >-
    Each person's planned values, not adjusted for any covariate, with the mean or the regression line. Each p is corrected
    for all planned values. If there are many, the 15 with the smallest p are drawn.
  effects: >-
    Each planned effect with its own 95% interval, and a filled dot if it is significant after correction. For an
    omnibus test these are its pairwise differences.

planned_figures_of_reliability:
  answer: ICC(2,1) of each planned value; a single one has its 95% interval. Volume conduction is reliable too.
  subjects: Each person's planned values on the first and the last occasion, up to 15 of them. The line marks perfect agreement.

figures_over_time:
  answer: >-
    The time course of the strongest finding, or of the mean of its cluster's pairs; or without a finding, of the strongest
    whole-head result. It has its 95% interval, and is not adjusted for any covariate. It was selected for its p, so the figure overestimates the effect. A cluster's bar does not
    establish when the effect begins.
  subjects: &courses >-
    The mean over subjects at each time, with its 95% interval and not adjusted for any covariate; for up to 15 courses
    with the smallest p. The baseline is grey. A bar marks a significant cluster, but does not establish when the effect begins.
  effects: &bands >-
    The standardised effect in each band and at each time. Dots mark the significant clusters.
  pairs: >-
    The standardised effect at a few times, nose up, for up to four measures and bands with the smallest p: on each
    channel, or on up to 40 pairs that pass the clusters' threshold, significant or not. An arrow points the way in which
    the effect is positive.
  networks: >-
    Up to six of the significant clusters of pairs, nose up, each pair at its strongest time. A cluster's p applies to no
    single pair or time in it.

planned_figures_over_time:
  answer: >-
    The course of the planned value with the smallest p, with its 95% interval and not adjusted for any covariate. A bar
    marks a significant cluster, but does not establish when the effect begins.
  subjects: *courses
  effects: *bands

figures_of_predictions:
  answer: >-
    The EEG's predictions for held-out people. For groups, the ROC curve as a mean over the folds; for a
    number, each person's mean prediction over the repeats, with the line of perfect prediction.
  models: >-
    The score of the EEG, beside those of the covariates and of the recordings' technical details, each with its
    95% interval. The dotted line is chance, and a filled dot has a permutation p of 0.05 or less.
  permutations: The EEG's score with the true labels, and with each of their permutations.
  pattern: >-
    Each value's correlation with the model's output, nose up, for up to 12 measures and bands; of pairs, only the 40
    strongest are drawn. These are not its weights. They are not tested, and a model that predicts nothing has a pattern too.

figures_of_norms:
  answer: >-
    Each person's largest |z| over all values. The norm's own people were each scored against a norm fitted without
    them, and 1 in 20 people like them lies beyond the line.
  curves: >-
    The norm over age, for the whole head or the planned values, up to 15 of them, with the other covariates held at
    their average. The band is wider at ages where the norm has fewer people.
