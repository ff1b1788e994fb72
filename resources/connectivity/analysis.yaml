short: Connectivity
topic: the standard measures
summary: >-
  Coherence, PLV, PPC and plain envelope correlation count coupling at zero lag, and so also whatever volume conduction
  and the reference spread over the channels. The others ignore zero lag. Chance is what independent signals would give at
  the same number of windows, and it rises as windows are lost. These figures describe the cohort, and test nothing.

package: eegsync.connectivity
has_instances: true
main_measures: [coherence, dwpli, aec_orthogonal]
preparation: {numbered_channels: true}

figures:
  frequency_by_group: >-
    The whole head's value in each frequency bin: the mean of each group, with its 95% interval. The people are those of
    the first question that compares groups. Dotted lines are chance.
  frequency: >-
    The whole head's value in each frequency bin: the mean of all people, with its 95% interval. Dotted lines are chance.
  distance: >-
    The mean of the pairs at each distance along the scalp. Dotted lines are chance. A fall with distance that the lagged
    measures lack is the sign of volume conduction.
  power: >-
    Absolute and relative power. Where conditions or groups differ in power they differ in signal-to-noise ratio, and
    that alone changes every measure here. Conditions that lie far apart have colour bars of their own.
  log_power: The cohort's mean of each channel's power in dB, which is 10 log10 of the power in µV², or in (µV/cm²)² for a Laplacian.
  aperiodic_exponent: The cohort's mean at each channel. A larger exponent is a spectrum that falls more steeply under its peaks.
  aperiodic_offset: The cohort's mean at each channel. The offset is the height at 1 Hz of the power law under the spectrum's peaks.

# Each measure of pairs that the study takes has a figure of its name.
figure_of_pairs: >-
  The cohort's mean of every pair, ordered by region, and the strongest pairs on a head, nose up. Each band has its own
  scale, on which a white line marks chance where that lies within it. A measure with a direction reads from row to
  column, and its arrows point from the channel that leads.

# These take the place of the figures above in an analysis with times_ms.
over_time:
  figures:
    course: >-
      The whole head's value at each time: the cohort's mean, with its 95% interval. A time is the centre of a window. The
      evoked share is the part of the power that is the same in every trial, before any removal.
    frequency: The whole head's mean in each frequency bin, less that at the first time.
  figure_of_pairs: >-
    The 25 pairs whose cohort mean has changed most since the first time, nose up. An arrow points the way in which the
    lead has grown. Noise too has its largest changes: ask a question to test them.
  figure_of_nodes: The change of the cohort's mean at each channel since the first time, nose up.

# And these in an analysis in sources.
in_sources:
  at_one_time:
    main_measures: &lagged [imaginary_coherency, dwpli, aec_orthogonal]
    summary: &between_regions >-
      The nodes are regions of a template cortex. Each region's signal holds much of its neighbours', so a link shows
      among them too, and the measures that count zero lag are mostly that leakage. Power has no physical unit. These
      figures describe the cohort, and test nothing.
    figures:
      distance: The mean of the pairs at each distance between the regions' centres. Dotted lines are chance.
      log_power: &on_the_cortex >-
        The cohort's mean in dB, on each hemisphere from the side and from the midline: the first condition, and each
        other one less the first. Regions differ in gain, so the differences tell more than the map.
      power: *on_the_cortex
    figure_of_pairs: >-
      The cohort's mean of every pair, ordered by hemisphere and lobe, and the strongest pairs on a circle, with the front
      on top and left on the left. Each band has its own scale, on which a white line marks chance where that lies within
      it. A measure with a direction reads from row to column, and its arrows point from the region that leads.
  over_time:
    main_measures: *lagged
    summary: *between_regions
    figures:
      course: >-
        The mean of all regions or pairs at each time: the cohort's mean, with its 95% interval. A time is the centre of a
        window. The evoked share is the part of the power that is the same in every trial, before any removal.
    figure_of_pairs: >-
      The 25 pairs whose cohort mean has changed most since the first time, on a circle by lobe. An arrow points the way in
      which the lead has grown. Noise too has its largest changes: ask a question to test them.
    figure_of_nodes: The change of the cohort's mean in each region since the first time, on a circle by lobe.

tables:
  whole_head: >-
    The mean over all pairs or channels, as the cohort's mean with its 95% interval; `chance` is the mean of the subjects'
    chance levels. Each subject has the channels that their recordings have. Power is in µV², or (µV/cm²)² for a Laplacian; in sources it has no unit.
  graphs: >-
    Weighted clustering, global efficiency and the spanning tree's leaf fraction. The first two rise with a measure's mean.
