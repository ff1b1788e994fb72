short: Fingelkurts and Fingelkurts 2010
topic: operational synchrony
citation: >-
  Fingelkurts AlA, Fingelkurts AnA (2010). Topographic mapping of rapid transitions in EEG multiple frequencies: EEG
  frequency domain of operational synchrony. Neuroscience Research 68:207-224.
summary: >-
  Each channel's short-term spectra are sorted into standard patterns, and a change of pattern is a rapid transition. The
  channels that change in the same step form a synchrocomplex, which the paper reads as cooperation between cortical areas.
departures:
  - The paper does not say how its 102 and 45 records were paired; its p for Table 1 is that of pairing the eight channels. We pair by subject.
  - Its surrogate takes each channel from another record, which one person with few records cannot give. We test against circular shifts within the record, and show the surrogate mixed across people beside it.
  - Mixed and shifted channels destroy volume conduction along with everything else, so they cannot rule it out. The linear surrogate keeps it.
  - Its "jump" rule, read as twice the count before, could not select its own Tables 2 and 3. We ask for twice the order's mean share. Where that selects nothing, we list the three top-ranked complexes, and label them as our rule.
  - Its appendix leaves open where the shift by one bin applies. We chose our reading after seeing results, for the reason on the method page.
  - It counts 61 values in 0.5-30 Hz, where there are 60. Its appendix names smoothing but chooses the shift by one bin, so smoothing is off by default.

package: eegsync.papers.fingelkurts
main_measures: [transitions, synchrocomplexes]

figures:
  figure1: The method's four stages, on the first recording by name.
  figure2: >-
    The paper's surrogate. Each channel keeps its own run of transitions, and loses its timing against the others.
  figure3: >-
    Complexes by order, and their total. Mixed and shifted channels, and the exact distribution that checks them, have
    no coupling of any kind. The linear surrogate has no switching of rhythms, only the recordings' cross-spectra. A step
    holds one complex at most, so the total has a ceiling.
  figure4: >-
    How many of the complexes each channel takes part in, and how many of its own transitions have a partner. With so many
    transitions nearly all have one by chance, so intensity lies at its ceiling with or without coupling. Intervals are cut at 100%.
  figure5: >-
    Representative complexes that all conditions share, with each condition's share of the order. That of all channels is left out: it is always the whole of its order.
  figure6: Representative complexes that only some conditions have. In a few dozen records, chance decides many of these.
  figure7: The standard patterns with their peaks, and the number of spectra with exactly those peaks.
  figure8: Steps 2 to 4 of the classification, for the spectra of Figure 1.

tables:
  table1: Transitions a minute at each channel, as mean and standard deviation over subjects, beside the linear surrogate.
  table2: >-
    Representative complexes common to the conditions. `rule` says whether the paper's rules selected one, or ours.
    `percent_of_order` is a mean over the records that have it, as in the paper. The rule compares
    `pooled_percent_of_order`, over all records, with the order's mean.
  table3: As Table 2, for the complexes unique to a condition.
  orders: Complexes a minute and their shares by order, with 95% intervals and every surrogate.
  wilcoxon: >-
    Wilcoxon tests of a condition against another or against a surrogate, paired by subject. `difference` and its interval are
    the test's own (Hodges and Lehmann 1963). `p_holm` is corrected across orders or channels.
  classification: >-
    Transitions a minute with and without smoothing of the spectra, each with its own pattern set, and the percentage of
    spectra that fit no pattern.

claims:
  coincidences_eyes_closed:
    statement: With eyes closed, spectral transitions coincide across channels more often than by chance.
    place: Abstract; Figure 3
    quantity: the variance of the complexes' orders, which coinciding widens; the null is shifted channels
    true_of_noise: volume conduction
    shown_in: figure3
    rule: &wilcoxon A two-sided Wilcoxon test, paired by subject, with its own estimate and interval.
  coincidences_eyes_open:
    statement: With eyes open, spectral transitions coincide across channels more often than by chance.
    place: Abstract; Figure 3
    quantity: the variance of the complexes' orders; the null is shifted channels
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *wilcoxon
  large_complexes_eyes_closed:
    statement: With eyes closed, large synchrocomplexes are commoner than chance.
    place: Figure 3
    quantity: "% of complexes with at least 6 of 8 channels; the null is shifted channels"
    true_of_noise: volume conduction
    shown_in: figure3
    rule: &beyond >-
      A two-sided Wilcoxon test, paired by subject. To be contradicted, it must also be so without what the linear
      null gives.
  large_complexes_eyes_open:
    statement: With eyes open, large synchrocomplexes are commoner than chance.
    place: Figure 3
    quantity: "% of complexes with at least 6 of 8 channels; the null is shifted channels"
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *beyond
  middle_complexes_eyes_closed:
    statement: With eyes closed, synchrocomplexes of 3 or 4 channels are rarer than chance.
    place: Figure 3
    quantity: "their % of all complexes; the null is shifted channels"
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *beyond
  middle_complexes_eyes_open:
    statement: With eyes open, synchrocomplexes of 3 or 4 channels are rarer than chance.
    place: Figure 3
    quantity: "their % of all complexes; the null is shifted channels"
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *beyond
  beyond_volume_conduction_eyes_closed:
    statement: With eyes closed, volume conduction and the reference hardly affect the coincidence of transitions.
    place: Section 4.4
    quantity: &excess that variance's excess over shifted channels; the null is that excess in the linear surrogate
    shown_in: figure3
    rule: &conduction >-
      Always inconclusive. The linear surrogate gives most of the excess both where volume conduction makes it and where
      true lagged coupling does, and it can give little where volume conduction spreads one changing rhythm.
  beyond_volume_conduction_eyes_open:
    statement: With eyes open, volume conduction and the reference hardly affect the coincidence of transitions.
    place: Section 4.4
    quantity: *excess
    shown_in: figure3
    rule: *conduction
  more_transitions_eyes_open:
    statement: There are more spectral transitions with eyes open.
    place: Table 1
    quantity: transitions a minute, open minus closed, mean over channels
    published: 4.4
    shown_in: table1
    rule: *wilcoxon
  complexes_alike:
    statement: The total number of synchrocomplexes does not differ significantly between eyes open and closed.
    place: Figure 3, inset
    quantity: complexes a minute, open minus closed
    published: -1.1
    shown_in: figure3
    rule: >-
      Replicated if the interval of the Wilcoxon test holds zero and lies within ±5 a minute, and contradicted if it lies
      beyond. Agreement within 5 of the ceiling of 148 steps is untestable.
  more_large_complexes_eyes_open:
    statement: Large synchrocomplexes are commoner with eyes open.
    place: Figure 3
    quantity: their percentage, open minus closed
    shown_in: figure3
    rule: *wilcoxon
  more_participation_eyes_open:
    statement: Each channel takes part in more synchrocomplexes with eyes open.
    place: Figure 4A
    quantity: participation in %, open minus closed, mean over channels
    shown_in: figure4
    rule: *wilcoxon
  more_intensity_eyes_open:
    statement: Except at C3 and C4, more of a channel's transitions coincide with another's with eyes open.
    place: Figure 4B
    quantity: intensity in %, open minus closed, mean over the other channels
    shown_in: figure4
    rule: *wilcoxon
  back_takes_less_part_eyes_closed:
    statement: With eyes closed, posterior channels take part in fewer synchrocomplexes than anterior ones.
    place: Figure 4A
    quantity: participation in %, frontal and central minus parietal and occipital
    shown_in: figure4
    rule: *beyond
  back_takes_less_part_eyes_open:
    statement: With eyes open, posterior channels take part in fewer synchrocomplexes than anterior ones.
    place: Figure 4A
    quantity: participation in %, frontal and central minus parietal and occipital
    shown_in: figure4
    rule: *beyond
  more_posterior_eyes_open:
    statement: The synchrocomplexes typical of eyes open lie farther back than those of eyes closed.
    place: Section 4.2; Figure 6, judged by eye
    quantity: parietal and occipital minus frontal participation, open minus closed
    shown_in: figure6
    rule: *wilcoxon
  complexes_stand_out_eyes_closed:
    statement: With eyes closed, the synchrocomplexes that the paper lists are commoner, for their size, than by chance.
    place: Tables 2 and 3
    quantity: their mean rank in their order, from 0 to 100; the null is shifted channels
    true_of_noise: volume conduction
    shown_in: table2
    rule: *wilcoxon
  complexes_stand_out_eyes_open:
    statement: With eyes open, the synchrocomplexes that the paper lists are commoner, for their size, than by chance.
    place: Tables 2 and 3
    quantity: their mean rank in their order, from 0 to 100; the null is shifted channels
    true_of_noise: volume conduction
    shown_in: table2
    rule: *wilcoxon
  small_complexes_eyes_closed:
    statement: With eyes closed, synchrocomplexes of 2 or 3 channels are rarer than chance.
    place: Section 4.1; its own Results say 3 or 4 channels
    quantity: their % of all complexes; the null is shifted channels
    shown_in: figure3
    rule: *beyond
  small_complexes_eyes_open:
    statement: With eyes open, synchrocomplexes of 2 or 3 channels are rarer than chance.
    place: Section 4.1; its own Results say 3 or 4 channels
    quantity: their % of all complexes; the null is shifted channels
    shown_in: figure3
    rule: *beyond
  orders_4_to_6_dominate_eyes_closed:
    statement: With eyes closed, synchrocomplexes of 4 to 6 channels dominate.
    place: Section 4.1
    quantity: their % of all complexes; the null is an equal share for each order
    true_of_noise: the rate of transitions
    shown_in: figure3
    rule: *wilcoxon
  orders_4_to_6_dominate_eyes_open:
    statement: With eyes open, synchrocomplexes of 4 to 6 channels dominate.
    place: Section 4.1
    quantity: their % of all complexes; the null is an equal share for each order
    true_of_noise: the rate of transitions
    shown_in: figure3
    rule: *wilcoxon
  participation_over_half_eyes_closed:
    statement: With eyes closed, each channel takes part in over half of the synchrocomplexes.
    place: Section 4.1; Figure 4A
    quantity: participation in %, at the channel that decides
    true_of_noise: the rate of transitions
    shown_in: figure4
    rule: &each_site >-
      A Wilcoxon test at each channel. Replicated if all lie above the bound; contradicted if any lies below it after
      Bonferroni's correction.
  participation_over_half_eyes_open:
    statement: With eyes open, each channel takes part in over half of the synchrocomplexes.
    place: Section 4.1; Figure 4A
    quantity: participation in %, at the channel that decides
    true_of_noise: the rate of transitions
    shown_in: figure4
    rule: *each_site
  intensity_over_97_eyes_closed:
    statement: With eyes closed, over 97% of each channel's transitions coincide with another's.
    place: Section 4.1; Figure 4B
    quantity: intensity in %, at the channel that decides
    true_of_noise: the rate of transitions
    shown_in: figure4
    rule: *each_site
  intensity_over_97_eyes_open:
    statement: With eyes open, over 97% of each channel's transitions coincide with another's.
    place: Section 4.1; Figure 4B
    quantity: intensity in %, at the channel that decides
    true_of_noise: the rate of transitions
    shown_in: figure4
    rule: *each_site
  back_less_intense_eyes_closed:
    statement: With eyes closed, fewer transitions coincide at posterior channels than at anterior ones.
    place: Section 4.1; Figure 4B
    quantity: intensity in %, frontal and central minus parietal and occipital
    shown_in: figure4
    rule: *beyond
  back_less_intense_eyes_open:
    statement: With eyes open, fewer transitions coincide at posterior channels than at anterior ones.
    place: Section 4.1; Figure 4B
    quantity: intensity in %, frontal and central minus parietal and occipital
    shown_in: figure4
    rule: *beyond
  more_variety_eyes_open:
    statement: With eyes open, synchrocomplexes of one size are more varied, each with a smaller share.
    place: Section 4.2; Table 2
    quantity: how often, in %, two complexes of one order from 4 to 7 differ, open minus closed
    shown_in: wilcoxon
    rule: *wilcoxon
  total_differs_from_mixed_eyes_closed:
    statement: With eyes closed, the number of synchrocomplexes differs from that of mixed channels.
    place: Sections 3.1 and 4.4; Figure 3, inset
    quantity: complexes a minute; the null is mixed channels
    true_of_noise: volume conduction
    shown_in: figure3
    rule: &mixed >-
      The mean over records against 199 mixings of the channels. Mixing also evens out people's rates of transitions,
      so a verdict needs a Wilcoxon test against each subject's shifted channels to point the same way.
  total_differs_from_mixed_eyes_open:
    statement: With eyes open, the number of synchrocomplexes differs from that of mixed channels.
    place: Sections 3.1 and 4.4; Figure 3, inset
    quantity: complexes a minute; the null is mixed channels
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *mixed
  orders_differ_from_mixed_eyes_closed:
    statement: With eyes closed, synchrocomplexes of 6 to 8 channels are commoner than in mixed channels, and those of 3 or 4 rarer.
    place: Sections 3.1 and 4.4; Figure 3
    quantity: percentage points from mixed channels in the paper's direction, of the weaker of the two
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *mixed
  orders_differ_from_mixed_eyes_open:
    statement: With eyes open, synchrocomplexes of 6 to 8 channels are commoner than in mixed channels, and those of 3 or 4 rarer.
    place: Sections 3.1 and 4.4; Figure 3
    quantity: percentage points from mixed channels in the paper's direction, of the weaker of the two
    true_of_noise: volume conduction
    shown_in: figure3
    rule: *mixed
