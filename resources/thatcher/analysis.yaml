short: Thatcher et al. 2008
needs: 10 subjects with a score, and an age if one is named, for the verdicts about the score
topic: phase shift and phase lock
citation: >-
  Thatcher RW, North DM, Biver CJ (2008). Intelligence and EEG phase reset: a two compartmental model of phase shift
  and lock. NeuroImage, doi:10.1016/j.neuroimage.2008.06.009.
summary: >-
  The phase difference of two channels holds still for a while (a lock) and then moves quickly (a shift). The paper
  relates the mean duration of each to the IQ of 378 children, and finds longer shifts and shorter locks at higher IQ.
departures:
  - The paper defines °/cs as per 100 ms but uses it as per 10 ms. We use 10 ms.
  - A lock runs from an offset to the next onset, as in the paper's text; its Figure 2 caption says onset to onset, which is our reset interval.
  - The paper cut artifacts out. We drop the intervals that touch one, and give an uncensored lock duration beside the paper's.
  - The paper does not give its stepwise criteria, and keeps most survivors. We show forward selection and the fit to all survivors; neither uses more than half the degrees of freedom.
  - Its tests treat pairs and bands as independent. We show those, and decide by permutation or with the subject as the unit.
  - A score that is not an IQ is cut into sevenths, and a verdict then speaks of that score, not of intelligence.

package: eegsync.papers.thatcher
main_measures: [shift_duration, lock_duration]

figures:
  figure1: A made-up phase difference that falls, and one that rises, with the shifts that the detector finds.
  figure2: How shift, lock and reset are timed. Every mark and duration here is the detector's own.
  figure3: >-
    The first recording by name: phase differences against Fp1 (top) and their first derivatives, with the
    detected shifts.
  figure4: >-
    Multiple R with {{ paper.score or "the score" }} after screening and stepwise regression. A diamond means
    something only above its grey bar, which is what the same procedure gives on permuted scores.
  figure5: >-
    The score groups' means for three 6 cm pairs, averaged over bands. A correlation of group means is inflated, so
    the partial correlation over subjects stands beside it.
  figure6: Durations of the 6 cm pairs, averaged over bands, in the two lowest and the two highest score groups.
  figure7: The significant correlations of Tables 4 and 5 by distance. Each 24 cm pair is counted once.
  figure8: >-
    The field model (equations 11-13), simulated. An assembly moves to its new preferred phase at a bounded speed, so
    the shift grows with ΔΘ. Seen through the theta filter, as in EEG, small shifts are missed and the relation turns round.
  figure9: >-
    The optimisation model. The curves put the paper's ranges on equations 14 and 15; they are its hypothesis, not a
    fit. The last panel sets equation 16 against this cohort: the geometric mean of shift / lock over pairs and bands,
    with the line that fits it best. The equation would have that line rise.
  nulls: Mean durations by band and by distance along the paper's chains of pairs, beside both surrogates.
  sensitivity: The durations among the ten channels of the paper's chains, as threshold and filter width change.
  coherence: Each pair's durations against its coherence, in the recordings and in the linear surrogate.

tables:
  table1: >-
    Pairs whose duration correlates with {{ paper.score or "the score" }} at p < 0.05. `p_paper` is the χ² test for a
    count above chance; `p_permuted` allows for the pairs' dependence; `familywise` counts those that survive
    correction over all pairs, bands and both durations.
  table2: >-
    Screening and stepwise regression. `r` and `p_paper` are the paper's form. Beside them: the same procedure on
    permuted scores, nested cross-validation, and the fit to all survivors.
  table3: Signs of the significant correlations, by the paper's χ² test and by permutation.
  table4: >-
    Shift duration against {{ paper.score or "the score" }} along the chains: over the groups' means, as in the paper,
    and over subjects. A-P pairs start at Fp1 or Fp2, and P-A pairs at O1 or O2.
  table5: As Table 4, for lock duration.
  strongest_pairs: The twenty strongest partial correlations, with their family-wise p values.
  ancova: >-
    The paper's form takes every cell of the low and high scorers as independent. Ours takes subjects, and all of them
    for the factors within subjects; it has the Greenhouse-Geisser correction, and leaves the 24 cm pair out of the direction effect.
  post_hoc: Each pair of levels, with Bonferroni's correction, by the paper's test and by a paired one over all subjects.
  durations: Mean durations with their 95% intervals, the surrogates, and paired tests against them.
  reliability: >-
    Split-half reliability across subjects (Spearman-Brown), of one pair's duration and of the mean over pairs. A
    correlation with a score cannot exceed its square root.
  restlessness: >-
    Could movement pass for an effect? Correlations with the logarithm of the mean clean stretch, and with the score
    for both kinds of lock duration.
  conditions: Mean durations between the study's conditions, by paired t tests.

claims:
  shift_range:
    statement: Phase shifts last 40-90 ms.
    place: Abstract
    quantity: the mean over pairs and bands, in ms; the null is the linear surrogate
    true_of_noise: filtering
    shown_in: nulls
    rule: &range Replicated if the 95% interval of the mean lies inside the range; contradicted if it lies outside.
  lock_range:
    statement: Phase locks last 100-800 ms.
    place: Abstract
    quantity: the mean over pairs and bands, in ms; the null is the linear surrogate
    true_of_noise: filtering
    shown_in: nulls
    rule: *range
  peak_rate_range:
    statement: The mean rate of a phase shift is 25-45° in 10 ms.
    place: Calculation of phase reset
    quantity: the peak of the first derivative, mean over shifts, pairs and bands; the null is the linear surrogate
    true_of_noise: filtering
    shown_in: figure3
    rule: *range
  threshold_hardly_matters:
    statement: The threshold for a phase shift hardly matters, as long as everyone has the same.
    place: Calculation of phase reset. It does not say to what; we take the order of people
    quantity: r between people's mean durations at the threshold and at twice it, of shifts or of locks, whichever decides
    shown_in: sensitivity
    rule: >-
      Replicated if both r are significantly above 0.7; contradicted if one is below it after Bonferroni's correction,
      while the halves of a recording agree better than that.
  shift_rises_with_score:
    statement: Phase shifts are longer at higher IQ.
    place: Abstract; Tables 1 and 3
    quantity: partial r of the score with the mean z-score of all pairs and bands
    shown_in: table3
    rule: &partial A two-sided test of that partial correlation.
  lock_falls_with_score:
    statement: Phase locks are shorter at higher IQ.
    place: Abstract; Tables 1 and 3
    quantity: partial r of the score with the mean z-score of all pairs and bands
    shown_in: table3
    rule: *partial
  shift_predicts_score:
    statement: The durations of phase shifts predict IQ.
    place: Table 2
    quantity: multiple R; the null is its mean on permuted scores
    published: 0.752
    shown_in: figure4
    rule: &regression Replicated if R exceeds that of permuted scores at p < 0.05 and the cross-validated r is above zero.
  lock_predicts_score:
    statement: The durations of phase locks predict IQ.
    place: Table 2
    quantity: multiple R; the null is its mean on permuted scores
    published: 0.610
    shown_in: figure4
    rule: *regression
  both_predict_score:
    statement: The durations of phase shifts and locks together predict IQ.
    place: Results
    quantity: multiple R; the null is its mean on permuted scores
    published: 0.826
    shown_in: table2
    rule: *regression
  strongest_at_6_cm:
    statement: Phase reset's relation to IQ is strongest for channels 6 cm apart.
    place: Abstract; Figure 7
    quantity: partial r of the score with the contrast of 6 cm against 18 and 24 cm
    shown_in: figure7
    rule: &contrast >-
      Each subject's mean z-score in one set minus that in the other, locks negated; a two-sided test of its partial
      correlation with the score. To be replicated, the stronger relation must also be significant by itself.
  strongest_in_theta_and_beta:
    statement: Phase reset's relation to IQ is strongest for theta locks and beta shifts.
    place: Discussion
    quantity: partial r of the score with the contrast of those against the rest
    shown_in: table1
    rule: *contrast
  stronger_left:
    statement: Shift duration's relation to IQ is stronger on the left.
    place: Discussion
    quantity: partial r of the score with the contrast of left against right
    shown_in: table4
    rule: *contrast
  stronger_posterior:
    statement: Shift duration's relation to IQ is stronger at the back.
    place: Discussion
    quantity: partial r of the score with the contrast of P-A against A-P
    shown_in: table4
    rule: *contrast
  score_follows_ratio:
    statement: IQ rises with the ratio of shift duration to lock duration.
    place: Equation 16
    quantity: partial r of the score with the logarithm of that ratio
    shown_in: figure9
    rule: *partial
  shift_longer_left:
    statement: Phase shifts are longer on the left.
    place: Analysis of covariance
    quantity: left minus right, in ms
    shown_in: ancova
    rule: &paired A paired t test over all subjects.
  shift_longer_posterior:
    statement: Phase shifts are longer in the posterior-to-anterior pairs.
    place: Analysis of covariance
    quantity: P-A minus A-P, in ms
    true_of_noise: volume conduction
    shown_in: ancova
    rule: *paired
  lock_alike_by_hemisphere:
    statement: Lock duration does not differ significantly between the hemispheres.
    place: Analysis of covariance
    quantity: left minus right, in %
    shown_in: ancova
    rule: &alike Replicated if the 95% interval over all subjects holds zero and lies within ±5%, and contradicted if it lies beyond.
  lock_alike_by_direction:
    statement: Lock duration does not differ significantly between anterior-to-posterior pairs and the reverse.
    place: Analysis of covariance
    quantity: A-P minus P-A, in %
    shown_in: ancova
    rule: *alike
  shift_depends_on_distance:
    statement: Shift duration depends on distance.
    place: Analysis of covariance
    quantity: F (the paper's over cells, ours over subjects)
    published: 1966
    true_of_noise: volume conduction
    shown_in: nulls
    rule: &anova Replicated if the repeated-measures ANOVA over all subjects is significant.
  lock_depends_on_distance:
    statement: Lock duration depends on distance.
    place: Analysis of covariance
    quantity: F (the paper's over cells, ours over subjects)
    published: 1137
    true_of_noise: volume conduction
    shown_in: nulls
    rule: *anova
  shift_depends_on_band:
    statement: Shift duration depends on the band.
    place: Analysis of covariance
    quantity: F (the paper's over cells, ours over subjects)
    published: 7529
    true_of_noise: filtering
    shown_in: nulls
    rule: *anova
  lock_depends_on_band:
    statement: Lock duration depends on the band.
    place: Analysis of covariance
    quantity: F (the paper's over cells, ours over subjects)
    published: 6996
    true_of_noise: filtering
    shown_in: nulls
    rule: *anova
  coherence_and_shift:
    statement: More coherent pairs have shorter phase shifts.
    place: Discussion, from earlier work
    quantity: r over pairs, mean over bands and subjects
    true_of_noise: volume conduction
    shown_in: coherence
    rule: &coherence A t test of the subjects' Fisher z, with Bonferroni's correction for the two durations, since those z are skewed.
  coherence_and_lock:
    statement: More coherent pairs have longer phase locks.
    place: Discussion, from earlier work
    quantity: r over pairs, mean over bands and subjects
    true_of_noise: volume conduction
    shown_in: coherence
    rule: *coherence
