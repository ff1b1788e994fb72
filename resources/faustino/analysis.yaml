short: Faustino et al. 2012
topic: Kuramoto's ρ
citation: >-
  Faustino MC, Serquiña RP, Rapp PE, Albano AM (2012). Phase synchronization of electroencephalographic
  signals in the different frequency bands. Philippine Science Letters 5(2).
summary: >-
  Kuramoto's ρ is 1 when all channels share one phase, and falls as their phases scatter. The paper follows it
  across frequency bands and across the distance between two channels, at rest with eyes open and closed.
departures:
  - The paper used at most 12 s of artifact-free signal at 1024 Hz. We use each whole recording at its own rate, and leave marked stretches out. A straight line replaces them before filtering, because the delta filter would carry a blink for seconds.
  - The paper gives gamma no upper edge; ours is a key, 60 Hz by default. Mains is removed first, because hum looks like synchrony.
  - Its t tests and ANOVA treat the same people as independent groups. We show those, and decide by the paired forms.
  - It tests the correlation with distance as if the distances were independent observations. We decide by subjects and by permuting channels.
  - Least squares always prefers a higher order, so it cannot choose one. We ask whether the paper's order fits, and whether a cubic would do, with standardised midpoints.
  - The paper says that differences vanish in the spread between subjects. We ask for intervals within 0.8 of that spread, which its own test would overlook, or within 0.05 in ρ.
  - Its delta starts at 0 Hz, and so holds drift as far as the amplifier passes it. We judge every claim again without what lies below 1 Hz, and give a verdict only where both agree.
  - A band of which a quarter lies in the top tenth of a recording's range, where the amplifier rolls off, is shown, but enters no verdict.

package: eegsync.papers.faustino
main_measures: [rho]

figures:
  figure1: >-
    Whole-head ρ in the fine bands, with the polynomial of the paper's order and the one that predicts a left-out
    band best. The dotted line is the independent surrogate. A shaded band lies in the amplifier's roll-off: these curves include it, and no verdict does.
  figure2: ρ of pairs against their distance, in each clinical band; the paper shows eyes closed here.
  figure3: As Figure 2, for the other conditions; the paper shows eyes open here.
  figure4: >-
    The correlation of ρ with distance in the paper's form, taken on the cohort's mean; the subjects' own correlations;
    and their slopes. A fall can be steeper and yet less straight, and then its r is weaker. No axis reaches zero.
  figure5: >-
    Whole-head ρ by band and condition, above the independent surrogate; diamonds are delta without what lies below 1 Hz.
    The lower row is the paired difference from the linear surrogate, with its 95% interval. A shaded band lies in the amplifier's roll-off.
  zero_lag: >-
    The distance analysis for ρ, for ρ in the linear surrogate, and for two measures that ignore zero lag. Volume
    conduction makes the first two fall with distance, and cannot make the last two, provided that all channels
    were sampled at the same instant. r is given for each condition.

tables:
  table1: The paper's channels, those used here, and the number of recordings in which each was measured.
  table2: Distances between channels. They are the paper's wherever it has every pair.
  band_means: >-
    Whole-head ρ with its 95% interval, its standard deviation over time (metastability), and its value under each
    surrogate with the paired test against it. `over_linear` is ρ minus the linear surrogate.
  polynomials: >-
    Fits of every order, to all bands, also one in the amplifier's roll-off. `x0` to `x9` are the coefficients of the standardised midpoint's powers.
  distance: >-
    Correlation with distance. `r` and `p_paper` are the paper's form, over the distinct distances of the cohort's
    mean; `p_sites_permuted` swaps the channels' places; `r_subjects` is the mean of the subjects' own r, and
    `slope_subjects` that of their slopes.
  distance_contrast: >-
    Does ρ follow distance more closely in one condition? The paper's t test compares the bands' r; ours takes
    their mean Fisher z, with the jackknife over subjects.
  condition_tests: Whole-head ρ between conditions, by the paper's unpaired t test and by the paired one.
  band_anova: >-
    Do the bands differ? The paper's one-way ANOVA, and the repeated-measures one with corrected degrees of freedom.
    A band in the amplifier's roll-off is left out.

claims:
  polynomial_eyes_open:
    statement: With eyes open, a polynomial of order 7 describes how ρ depends on frequency.
    place: Abstract; equation 6
    quantity: &miss ρ minus that polynomial, in the band that decides; or, where the reason says that the higher terms are not shown to be needed, their F
    shown_in: figure1
    rule: &polynomial >-
      Needs bands up to 100 Hz. Replicated if the polynomial misses no band by 0.025 (95% intervals over subjects), and
      its terms above order 3 are significant; contradicted if it misses one by more, after Bonferroni's correction.
  polynomial_eyes_closed:
    statement: With eyes closed, a polynomial of order 6 describes how ρ depends on frequency.
    place: Abstract; equation 7
    quantity: *miss
    shown_in: figure1
    rule: *polynomial
  profile_changes:
    statement: Opening the eyes changes how ρ depends on frequency.
    place: Conclusions
    quantity: F of the interaction of condition and fine band
    shown_in: figure5
    rule: Replicated if the interaction is significant in a repeated-measures ANOVA.
  distance_eyes_closed:
    statement: With eyes closed, ρ falls with distance in every clinical band.
    place: Abstract; Figure 2
    quantity: &weakest the subjects' mean r with distance, in the band that decides (published, the r of the cohort's mean in the weakest band)
    published: -0.674
    true_of_noise: volume conduction
    shown_in: figure2
    rule: &distance >-
      Replicated if r is below zero in every band, both across subjects and against permuted channels; contradicted if
      it is above zero in any band after Bonferroni's correction. The interval is that of the weaker of the two tests.
  distance_eyes_open:
    statement: With eyes open, ρ falls with distance in every clinical band.
    place: Abstract; Figure 3
    quantity: *weakest
    published: -0.514
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *distance
  steeper_eyes_closed:
    statement: ρ follows distance more closely with eyes closed.
    place: Figure 4
    quantity: Fisher z of that r, closed minus open
    published: -0.301
    shown_in: figure4
    rule: >-
      The r of the cohort's mean, averaged over the bands on Fisher's z, by the jackknife over subjects. Contradicted only
      if the subjects' slopes with distance go the other way too.
  alpha_steepest_eyes_closed:
    statement: With eyes closed, ρ's correlation with distance is strongest in alpha.
    place: Figure 4
    quantity: by how much alpha is stronger than the band that decides, in Fisher z (published, the nearest band)
    published: 0.036
    shown_in: figure4
    rule: &alpha >-
      The r of the cohort's mean against that in each other band, by the jackknife over subjects. Replicated if all go
      the claimed way; contradicted if any goes the other way after Bonferroni's correction, and a slope with distance does too.
  alpha_flattest_eyes_open:
    statement: With eyes open, ρ's correlation with distance is weakest in alpha.
    place: Figure 4
    quantity: by how much alpha is weaker than the band that decides, in Fisher z (published, the nearest band)
    published: 0.008
    shown_in: figure4
    rule: *alpha
  higher_eyes_closed:
    statement: ρ is higher with eyes closed in every clinical band.
    place: Figure 5, judged by eye
    quantity: ρ closed minus open, in the band that decides
    shown_in: figure5
    rule: >-
      A paired t test in each band, with Bonferroni's correction, since the differences are skewed. Replicated if all
      are above zero; contradicted if any is below.
  conditions_alike:
    statement: In every clinical band, ρ differs too little between eyes open and closed to stand out from the spread between people.
    place: Abstract; Results
    quantity: ρ closed minus open, in the band that decides
    shown_in: condition_tests
    rule: &conditions_alike >-
      The margin is 0.8 standard deviations between subjects, and at least 0.05. Replicated if every paired 95% interval
      lies within it; contradicted if one lies beyond after Bonferroni's correction.
  conditions_alike_fine_bands:
    statement: In every fine band, ρ differs too little between eyes open and closed to stand out from the spread between people.
    place: Figure 5, right
    quantity: ρ closed minus open, in the band that decides
    shown_in: condition_tests
    rule: *conditions_alike
  delta_highest_eyes_closed:
    statement: With eyes closed, ρ is highest in delta.
    place: Figure 5, judged by eye
    quantity: delta's ρ minus that of the band that decides
    shown_in: figure5
    rule: &each_band >-
      Paired t tests against each other band. Replicated if all go the claimed way; contradicted if any goes the
      other way after Bonferroni's correction.
  delta_highest_eyes_open:
    statement: With eyes open, ρ is highest in delta.
    place: Figure 5, judged by eye
    quantity: delta's ρ minus that of the band that decides
    shown_in: figure5
    rule: *each_band
  bands_alike_eyes_closed:
    statement: With eyes closed, ρ differs too little between the clinical bands to stand out from the spread between people.
    place: Results
    quantity: the difference in ρ of the two bands that decide
    shown_in: band_anova
    rule: *conditions_alike
  bands_alike_eyes_open:
    statement: With eyes open, ρ differs too little between the clinical bands to stand out from the spread between people.
    place: Results
    quantity: the difference in ρ of the two bands that decide
    shown_in: band_anova
    rule: *conditions_alike
  fine_bands_alike_eyes_closed:
    statement: With eyes closed, ρ differs too little between the fine bands to stand out from the spread between people.
    place: Figure 5, right
    quantity: the difference in ρ of the two bands that decide
    shown_in: band_anova
    rule: *conditions_alike
  fine_bands_alike_eyes_open:
    statement: With eyes open, ρ differs too little between the fine bands to stand out from the spread between people.
    place: Figure 5, right
    quantity: the difference in ρ of the two bands that decide
    shown_in: band_anova
    rule: *conditions_alike
