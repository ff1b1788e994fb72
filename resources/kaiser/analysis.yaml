short: Kaiser 2008
needs: 8 subjects aged 5-35, over at least half of that span and with children among them, for verdicts about age
topic: coherence and comodulation
citation: >-
  Kaiser DA (2008). Functional connectivity and aging: comodulation and coherence differences. Journal of
  Neurotherapy 12:123-139, doi:10.1080/10874200802398790.
summary: >-
  Coherence asks whether two channels keep their phase difference, and comodulation whether their magnitudes wax and wane
  together. The paper follows both from age 5 to 35, and orders these and forty related measures in a Periodicity Table.
departures:
  - The paper speaks of ten bands and lists nine. We measure the nine, and keep gamma2 in the tables.
  - It defines most cells of the Periodicity Table in words. The formulas are ours, and stand in the method page.
  - Its autophase formula squares away the sign. Ours is the mean phase step between windows, less the step that the bin's frequency predicts.
  - It infers a difference between children and adults from one group being significant and the other not. We test the difference.
  - Its Figure 8 is an anatomical drawing, with nothing to compute.

package: eegsync.papers.kaiser
main_measures: [coherence, comodulation]
fixed_bands: [broadband]

figures:
  figure1: Simulated alpha rhythms. Coherence follows the phases and comodulation the envelopes, each whatever the other does.
  figure2: The channels, with the paper's old names in brackets.
  figure3: The channels and all of their pairs.
  figure4: The four measures for every pair, and the largest of each on the head.
  figure5: >-
    Distributions of coherence and comodulation, before and after Fisher's z. The transform is meant for one pair's
    spread across people; pooled over pairs, as here, it can add skew.
  figure6: >-
    Both measures in the referential and the spherical-spline Laplacian montage: site-centred means, and pairs by
    distance. The Laplacian removes much of what is shared through volume conduction and the reference.
  figure7: The paper's strongest relation with age. A group has a line only if it spans half of the paper's ages for it.
  figure9: >-
    The three comparisons across the table, for one person. Corticality is z(comodulation) − z(coherence), focality
    z(magnitude) − z(comodulation), and cordance z(power) + z(relative power). Each is then a z-score against the
    others itself.
  figure10: Three bands' magnitudes in the first recording by name, with their bimodulation over this stretch.
  age: Table 6 as curves. The groups are of about equal size, and stand at even steps whatever their ages.
  age_maps: Tables 2 and 3 on the head.
  chance: >-
    Global coherence and comodulation beside both surrogates. Chance coherence is above zero, and is higher in shorter recordings. The linear surrogate keeps coherence by construction, so it tests comodulation alone.
  person: >-
    A page of head maps for each subject that the study file asks for: z-scores against the rest of this cohort,
    which is no clinical norm.

tables:
  table1: The measures in clinical use, with their value in this cohort. Biamplitude is the band ratio.
  table2: >-
    Site coherence against age. `significant_paper` is the paper's limit, p < 0.0001; `p_familywise` is corrected by
    permutation over both measures and all channels and bands.
  table3: As Table 2, for site comodulation.
  table4: >-
    Site coherence against age within children (under 18) and adults; the column `ages` gives their range. Our copy of the paper has
    lost this table's minus signs, so the published values are magnitudes.
  table5: As Table 4, for site comodulation.
  table6: Global coherence and comodulation against age. The paper's limit here is p < 0.001.
  table7: >-
    The Periodicity Table, a row for each of its 42 cells: the plain mean and standard deviation over subjects, in one
    choice of bands, beside both surrogates with paired t tests. Many cells are mostly their chance level. Both surrogates keep each
    channel's spectrum, so they cannot test what follows from the spectrum alone. `metrics.parquet` has every channel, pair and band.
  children_against_adults: Fisher's test of the difference between the two correlations of Tables 4 and 5.
  age_by_pair: Each pair against age, with its own family-wise test.
  chance: Global values with their 95% intervals, both surrogates, and paired tests against them.
  conditions: Global values (Fisher z) between the study's conditions, by paired t tests.

claims:
  coherence_rises:
    statement: Below 30 Hz, coherence rises with age.
    place: Abstract; Table 6
    quantity: r of age with the mean over bands (published, the mean of the bands' r)
    published: 0.465
    shown_in: table6
    rule: &rises >-
      A two-sided test of the correlation, over the subjects of the paper's ages. It needs eight of them, over at least
      half of the paper's span; where that includes childhood, a tenth must be under 12 and a quarter under 18. What is claimed to rise more must also rise significantly by itself.
  comodulation_rises:
    statement: Below 30 Hz, comodulation rises with age.
    place: Abstract; Table 6
    quantity: r of age with the mean over bands (published, the mean of the bands' r)
    published: 0.576
    shown_in: table6
    rule: *rises
  fast_bands_flat:
    statement: In 30-36 Hz, neither coherence nor comodulation rises with age.
    place: Results; Table 6
    quantity: r of age with the mean over both measures (published, the mean r in gamma1)
    published: 0.154
    shown_in: table6
    rule: >-
      Replicated if there is no significant rise and the 95% interval lies below 0.4; contradicted if it lies above. The
      paper's own interval reaches 0.36.
  comodulation_closer:
    statement: At the front, comodulation rises more with age than coherence.
    place: Results; Tables 2 and 3
    quantity: r of age with the difference of their z-scores at frontal channels
    shown_in: age_maps
    rule: *rises
  coherence_posterior:
    statement: Coherence rises with age mainly at posterior channels.
    place: Results; Table 2
    quantity: r of age with the z-score of parietal and occipital minus frontal channels
    shown_in: age_maps
    rule: *rises
  t5_alpha_comodulation_rises:
    statement: Alpha comodulation at T5 rises with age.
    place: Figure 7
    quantity: r
    published: 0.75
    shown_in: figure7
    rule: *rises
  t5_alpha_comodulation_leads:
    statement: Alpha comodulation at T5 has the strongest relation with age.
    place: Abstract
    quantity: r; the null is the strongest of the others
    published: 0.75
    shown_in: table3
    rule: >-
      Replicated if it is significant, and significantly stronger than each of the others; contradicted if one of
      them is significantly stronger after Holm's correction.
  anterior_rises_in_adults:
    statement: Anterior connectivity rises with age in adults.
    place: Abstract; Tables 4 and 5
    quantity: r of age with the mean over frontal channels, both measures and the bands below 30 Hz
    shown_in: table4
    rule: *rises
  anterior_flat_in_children:
    statement: In children, anterior connectivity has no relation to age that the paper would call significant.
    place: Abstract; Tables 4 and 5
    quantity: the same r in children (published, the mean size of r)
    published: 0.316
    shown_in: table4
    rule: >-
      Replicated if the 95% interval holds zero and lies within ±0.4. Contradicted only if it lies beyond ±0.6: in 43
      children the paper's own interval reaches 0.56, and so does the least r that it would call significant.
  anterior_closer_in_adults:
    statement: Anterior connectivity rises more with age in adults than in children.
    place: Discussion
    quantity: Fisher z of that r, adults minus children
    shown_in: children_against_adults
    rule: Fisher's test of two independent correlations.
  comodulation_beyond_coherence:
    statement: Comodulation tells something that coherence does not.
    place: Introduction
    quantity: global comodulation, mean over bands; the null is the linear surrogate
    shown_in: chance
    rule: A paired t test against the linear surrogate, which keeps all coherence. A difference either way bears it out.
