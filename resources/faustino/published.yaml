# Numbers from Faustino et al. (2012).

# Table 1: channels 1 to 16.
channels: [H-EOG, Fz, Cz, Pz, Oz, F3, F4, C3, C4, P3, P4, T3, T4, F7, F8, V-EOG]

# Table 2, measured on one adult head.
distances_cm: {
  Fz-F3: 5.5, Fz-F4: 5.5, P3-Pz: 6, P4-Pz: 6, F3-C3: 7, F4-C4: 7, P3-Oz: 7, P4-Oz: 7, Fz-Cz: 7.2,
  Cz-C4: 7.2, Cz-C3: 7.2, Cz-Pz: 7.2, Pz-Oz: 7.2, C3-P3: 8.5, C4-P4: 8.5, Fz-C3: 9.5, Fz-C4: 10, F3-F4: 10,
  F3-Cz: 10, F4-Cz: 10, Cz-P4: 10.5, C3-Pz: 10.5, P3-P4: 10.5, C4-Pz: 11, Cz-P3: 11.5, C4-Oz: 14, Fz-Pz: 14.4,
  Cz-Oz: 14.4, F3-P3: 15, F4-P4: 15, C3-Oz: 15, F3-C4: 16, F4-C3: 16, F3-Pz: 16.5, Fz-P3: 17, Fz-P4: 17,
  F4-Pz: 17, C3-C4: 17, C3-P4: 17, C4-P3: 17, F3-Oz: 21.5, F4-Oz: 21.5, Fz-Oz: 21.6, F3-P4: 25, F4-P3: 25}
