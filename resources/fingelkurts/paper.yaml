short: Fingelkurts and Fingelkurts 2010
topic: operational synchrony
citation: >-
  Fingelkurts AlA, Fingelkurts AnA (2010). Topographic mapping of rapid transitions in EEG multiple frequencies: EEG
  frequency domain of operational synchrony. Neuroscience Research 68:207-224.
summary: >-
  Each site's short-term spectra are sorted into standard patterns, and a change of pattern is a rapid transition. The
  sites that change in the same step form a synchrocomplex, which the paper reads as cooperation between cortical areas.
methods: >-
  {{ preprocessing }} Following Fingelkurts and Fingelkurts (2010), the signals at {{ paper.sites|join(", ") }} were
  filtered to {{ paper.band_hz|span }} Hz, resampled to {{ paper.sfreq }} Hz and cut into one-minute records. Power
  spectra of 2 s Hann windows, 0.39 s apart{{ ", were smoothed over three bins and" if paper.smoothing else "," }} were
  classified against {% if paper.patterns %}a saved set of standard patterns{% else %}up to {{ paper.max_patterns }}
  standard patterns: the commonest sets of peaks (from {{ (100 * paper.peak_share)|g }}% of the maximum) in the whole
  study whose mean spectra correlated below {{ paper.min_r|g }}{% endif %}. Within each site and record, the spectra that
  matched a pattern (r ≥ {{ paper.min_r|g }}, the best of shifts by one bin) were averaged, and each spectrum went to
  the best of these averages, or to a polyrhythmic class. A transition was a change of class between two clean windows,
  and a synchrocomplex the exact set of sites that changed in one step. Wilcoxon tests, paired by subject, compared the
  conditions with each other, with circularly shifted channels, and with {{ paper.surrogates }} surrogates that kept
  every cross-spectrum (Prichard and Theiler 1994) and passed through the same classification.
departures:
  - The paper does not say how its 102 and 45 records were paired; its p for Table 1 is that of pairing the eight channels. We pair by subject.
  - Its surrogate takes each channel from another record, which one person with few records cannot give. We test against circular shifts within the record, and show the surrogate mixed across people beside it.
  - Both surrogates destroy volume conduction along with everything else, so they cannot rule it out. The linear null keeps it.
  - Where its "jump" rule selects nothing in an order, we list the three top-ranked complexes, and label them as our rule.
  - Its 61 values in 0.5-30 Hz are 60. Its appendix names smoothing but chooses the shift by one bin, so smoothing is off by default.

figures:
  figure1: The method's four stages, on the first recording by name.
  figure2: >-
    The paper's surrogate. Each site keeps its own run of transitions, and loses its timing against the others.
  figure3: >-
    Complexes by order, and their total. Mixed and shifted channels, and the exact distribution that checks them, have
    no coupling of any kind. The linear null has no switching of rhythms, only the recordings' cross-spectra.
  figure4: How many of the complexes each site takes part in, and how many of its own transitions have a partner.
  figure5: >-
    Representative complexes that all conditions share, with each condition's share of the order in the records that
    have the complex.
  figure6: Representative complexes that only some conditions have. Top ranks are unstable in few records.
  figure7: The standard patterns with their peaks, and the number of spectra with exactly those peaks.
  figure8: Steps 2 to 4 of the classification, for the spectra of Figure 1.

tables:
  table1: Transitions a minute at each site, as mean and standard deviation over subjects, beside the linear null.
  table2: >-
    Representative complexes common to the conditions. `rule` says whether the paper's rules selected one, or ours.
    `percent_of_order` is a mean over the records that have it.
  table3: As Table 2, for the complexes unique to a condition.
  orders: Complexes a minute and their shares by order, with 95% intervals and every null.
  wilcoxon: >-
    Wilcoxon tests of a condition against another or against a null, paired by subject. `p_holm` is corrected across orders or sites.
  classification: >-
    Transitions a minute with and without smoothing of the spectra, each with its own pattern set, and the percentage of
    spectra that fit no pattern.

claims:
  coincidences_eyes_closed:
    statement: With eyes closed, transitions coincide more often than by chance.
    place: Abstract; Figure 3
    quantity: the variance of the complexes' orders, which coinciding widens; the null is shifted channels
    shown_in: figure3
    rule: &wilcoxon A two-sided Wilcoxon test, paired by subject.
  coincidences_eyes_open:
    statement: So they do with eyes open.
    place: Abstract; Figure 3
    quantity: the variance of the complexes' orders; the null is shifted channels
    shown_in: figure3
    rule: *wilcoxon
  large_complexes_eyes_closed:
    statement: With eyes closed, large complexes are commoner than chance.
    place: Figure 3
    quantity: "% of complexes with at least 6 of 8 sites; the null is shifted channels"
    shown_in: figure3
    rule: *wilcoxon
  large_complexes_eyes_open:
    statement: So they are with eyes open.
    place: Figure 3
    quantity: "% of complexes with at least 6 of 8 sites; the null is shifted channels"
    shown_in: figure3
    rule: *wilcoxon
  middle_complexes_eyes_closed:
    statement: With eyes closed, complexes of 3 or 4 sites are rarer than chance.
    place: Figure 3
    quantity: "their % of all complexes; the null is shifted channels"
    shown_in: figure3
    rule: *wilcoxon
  middle_complexes_eyes_open:
    statement: So they are with eyes open.
    place: Figure 3
    quantity: "their % of all complexes; the null is shifted channels"
    shown_in: figure3
    rule: *wilcoxon
  beyond_volume_conduction_eyes_closed:
    statement: With eyes closed, volume conduction and the reference hardly affect the result.
    place: Section 4.4
    quantity: that variance's excess over shifted channels; the null is that excess under the linear null
    shown_in: figure3
    rule: &conduction >-
      Needs an excess of coincidences. Replicated if the linear null gives significantly under
      half of that excess; contradicted if significantly over half. The linear null also keeps true linear coupling, so
      "contradicted" means that the paper's argument fails, not that volume conduction is proved to be the cause.
  beyond_volume_conduction_eyes_open:
    statement: Nor do they with eyes open.
    place: Section 4.4
    quantity: that variance's excess over shifted channels; the null is that excess under the linear null
    shown_in: figure3
    rule: *conduction
  more_transitions_eyes_open:
    statement: There are more transitions with eyes open.
    place: Table 1
    quantity: transitions a minute, open minus closed, mean over sites
    published: 4.4
    shown_in: table1
    rule: *wilcoxon
  complexes_alike:
    statement: The total number of complexes does not differ.
    place: Figure 3, inset
    quantity: complexes a minute, open minus closed
    published: -1.1
    shown_in: figure3
    rule: Contradicted if the Wilcoxon test is significant; replicated if the 95% interval lies within ±5 a minute.
  more_large_complexes_eyes_open:
    statement: Large complexes are commoner with eyes open.
    place: Figure 3
    quantity: their percentage, open minus closed
    shown_in: figure3
    rule: *wilcoxon
  more_participation_eyes_open:
    statement: Each site takes part in more complexes with eyes open.
    place: Figure 4A
    quantity: participation in %, open minus closed, mean over sites
    shown_in: figure4
    rule: *wilcoxon
  more_intensity_eyes_open:
    statement: More of its transitions have a partner with eyes open.
    place: Figure 4B
    quantity: intensity in %, open minus closed, mean over sites
    shown_in: figure4
    rule: *wilcoxon
  back_takes_less_part_eyes_closed:
    statement: With eyes closed, posterior sites take part less than anterior ones.
    place: Figure 4A
    quantity: participation in %, frontal and central minus parietal and occipital
    shown_in: figure4
    rule: *wilcoxon
  back_takes_less_part_eyes_open:
    statement: So they do with eyes open.
    place: Figure 4A
    quantity: participation in %, frontal and central minus parietal and occipital
    shown_in: figure4
    rule: *wilcoxon
  more_posterior_eyes_open:
    statement: Complexes lie farther back with eyes open.
    place: Figure 6, judged by eye
    quantity: posterior minus anterior participation, open minus closed
    shown_in: figure6
    rule: *wilcoxon
  complexes_stand_out_eyes_closed:
    statement: With eyes closed, some complexes stand out from their order.
    place: Tables 2 and 3
    quantity: complexes that pass the jump and the 40% rule; the null is mixed channels, and n counts records
    published: 23
    shown_in: table2
    rule: &jump Replicated if the rules select more than in each of 39 mixings of the channels.
  complexes_stand_out_eyes_open:
    statement: So they do with eyes open.
    place: Tables 2 and 3
    quantity: complexes that pass the jump and the 40% rule; the null is mixed channels, and n counts records
    published: 21
    shown_in: table2
    rule: *jump
