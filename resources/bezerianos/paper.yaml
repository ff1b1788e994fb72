short: Bezerianos et al.
needs: 3 subjects with 8 clean trials in a condition, for verdicts
topic: real and imagined movement
citation: >-
  Bezerianos A, Stavrinou M, Cimponeriu L, Moraru L. Inferring brain connectivity subserving real and imagined
  movements from synchronization analysis.
summary: >-
  Four methods measure beta-band coupling over the sensorimotor cortex: coherence and partial coherence from an
  autoregressive model, and the phase synchronization index (PSI) from wavelets and from empirical modes. The paper
  finds, by eye and in four people, one pattern for real and imagined movement, led by the pair FCz-C5.
methods: >-
  {{ preprocessing }} Following Bezerianos et al., epochs of {{ paper.epoch_ms[0]|g }} to {{ paper.epoch_ms[1]|g }} ms
  around the event {{ paper.event }} were cut for a contralateral ({{ paper.contralateral_sites|join(", ") }}) and an
  ipsilateral cluster, and rejected if they touched a mark. Each person's reactive frequency was the one in
  {{ paper.beta_hz|span }} Hz whose Morlet power ({{ paper.cycles|g }} cycles) changed most from before the cue to
  {{ paper.window_ms|span }} ms. Coherence and partial coherence within 2 Hz of it came from a multivariate
  autoregressive model of all trials (Yule-Walker, evoked mean removed, order by AIC up to {{ paper.max_lag_ms|g }} ms).
  PSI was taken over {{ paper.window_ms|span }} ms inside each trial, from the Morlet phase and from the Hilbert phase
  of the nearest empirical mode (Huang et al. 1998; ten sifts a mode). The pattern that independent noise gets from the
  Laplacian was subtracted, and each person's claims were tested with standard errors from {{ paper.permutations }}
  resamplings of the trials. Movement was decoded against rest by a ridge classifier, leaving one run out, and
  compared with {{ paper.permutations }} permutations of the labels.
departures:
  - The paper judges its patterns by eye. The numbers, nulls and rules here are ours.
  - Laplacians that share electrodes correlate by construction, so every test is made after subtracting the pattern of independent noise.
  - Its "fourth mode" is beta only at its 1000 Hz. We choose the mode by its peak frequency, and upsample before sifting.
  - Rest is taken late in the pauses between trials, not from a session of its own.
  - It concludes that phase can help a brain-computer interface, without testing that. We decode movement against rest.

figures:
  figure1: >-
    Coherence and partial coherence, as matrices and on the head, where the largest values are thickest. The pattern
    still holds what the Laplacian makes by itself.
  figure2: As Figure 1, for PSI from wavelets and from empirical modes. Its chance level is far above zero.
  laplacian_floor: >-
    The pattern that the Laplacian gives to independent noise, and what the recordings have beyond it, in both clusters.
    The claims are tested on that excess.
  time_frequency: Morlet power of each cluster, against the time before the cue. For rest, zero is {{ paper.rest_offset_ms|g }} ms into the pause.
  modes: One trial's empirical modes, each with its peak frequency. They add up to the signal.
  rho: >-
    Kuramoto's ρ(t) around the cue, the next step that Faustino et al. (2012) propose. A site and its neighbour have
    opposite signs in a Laplacian, which pushes the ρ of independent noise below that of shuffled trials.
  decoding: Each person's movement against rest, from band power and from PSI, leaving one run out.
  person_figure1: Figure 1,
  person_figure2: Figure 2
  person_time_frequency: and the time-frequency maps, for each person; a dotted line marks the reactive frequency.

tables:
  people: Each person's reactive frequency, empirical mode, model order, mean ρ and number of trials.
  pairs: The group's mean for every pair, with shuffled trials and with the Laplacian of independent noise.
  person_tests: Each claim in each person, with an interval and a p value from resampling that person's trials.
  decoding: >-
    Balanced accuracy with its exact interval, against permuted labels. `psi_helps` is the gain from adding PSI, with
    McNemar's test.

claims:
  pair_leads_coherence:
    statement: FCz-C5 stands out in coherence.
    place: Figure 1, which names FCz
    quantity: &lead its excess minus the 90th percentile of the other pairs', mean of real and imagined
    shown_in: figure1
    rule: &most >-
      With three to five people, replicated if three quarters of them show it at p < 0.05 in their own trials, and
      contradicted if as many show the opposite. With six or more, a Wilcoxon test over people decides.
  pair_leads_partial_coherence:
    statement: FCz-C5 stands out in partial coherence.
    place: Figure 1
    quantity: *lead
    shown_in: figure1
    rule: *most
  pair_leads_psi_wavelet:
    statement: FCz-C5 stands out in wavelet PSI.
    place: Figure 2
    quantity: *lead
    shown_in: figure2
    rule: *most
  pair_leads_psi_emd:
    statement: FCz-C5 stands out in PSI from empirical modes.
    place: Figure 2
    quantity: *lead
    shown_in: figure2
    rule: *most
  real_and_imagined_agree:
    statement: Real and imagined movement have the same pattern.
    place: Results
    quantity: Fisher z between the two patterns of excess, mean of the four methods
    shown_in: laplacian_floor
    rule: *most
  agree_more_than_with_rest:
    statement: That pattern belongs to the movement, so they agree more than they do with rest.
    place: Implied by the Results
    quantity: that z minus the mean of the two with rest
    shown_in: laplacian_floor
    rule: *most
  partial_nearer_to_psi:
    statement: Partial coherence is nearer to PSI than coherence is.
    place: Results
    quantity: Fisher z with wavelet PSI, partial coherence minus coherence
    shown_in: person_tests
    rule: *most
  wavelet_and_emd_agree:
    statement: Wavelets and empirical modes give the same pattern.
    place: Figure 2
    quantity: Fisher z between the two patterns of excess
    shown_in: figure2
    rule: *most
  no_ipsilateral_leader:
    statement: The ipsilateral cluster has no leading pair.
    place: Results, from earlier work
    quantity: the lead in imagined movement of the pair that is best in real movement, in wavelet PSI
    shown_in: laplacian_floor
    rule: >-
      Contradicted if that pair leads, by the rule of the other claims; replicated if three quarters of the people's
      intervals rule out a lead of 0.05.
  psi_helps_real:
    statement: Phase helps to detect real movement.
    place: Conclusions, untested there
    quantity: balanced accuracy with PSI minus that from power alone
    shown_in: decoding
    rule: *most
  psi_helps_imagined:
    statement: Phase helps to detect imagined movement.
    place: Conclusions, untested there
    quantity: balanced accuracy with PSI minus that from power alone
    shown_in: decoding
    rule: *most
