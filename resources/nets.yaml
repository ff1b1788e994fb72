# Standard maps for the key channel_names. On the 128-channel BioSemi cap and on EGI's HydroCel nets, a site is
# the sensor that is usually taken for it, which can lie a centimetre or two away.
biosemi32: {
  A1: Fp1, A2: AF3, A3: F7, A4: F3, A5: FC1, A6: FC5, A7: T7, A8: C3, A9: CP1, A10: CP5, A11: P7, A12: P3, A13: Pz,
  A14: PO3, A15: O1, A16: Oz, A17: O2, A18: PO4, A19: P4, A20: P8, A21: CP6, A22: CP2, A23: C4, A24: T8, A25: FC6,
  A26: FC2, A27: F4, A28: F8, A29: AF4, A30: Fp2, A31: Fz, A32: Cz}
biosemi64: {
  A1: Fp1, A2: AF7, A3: AF3, A4: F1, A5: F3, A6: F5, A7: F7, A8: FT7, A9: FC5, A10: FC3, A11: FC1, A12: C1, A13: C3,
  A14: C5, A15: T7, A16: TP7, A17: CP5, A18: CP3, A19: CP1, A20: P1, A21: P3, A22: P5, A23: P7, A24: P9, A25: PO7,
  A26: PO3, A27: O1, A28: Iz, A29: Oz, A30: POz, A31: Pz, A32: CPz, B1: Fpz, B2: Fp2, B3: AF8, B4: AF4, B5: AFz,
  B6: Fz, B7: F2, B8: F4, B9: F6, B10: F8, B11: FT8, B12: FC6, B13: FC4, B14: FC2, B15: FCz, B16: Cz, B17: C2,
  B18: C4, B19: C6, B20: T8, B21: TP8, B22: CP6, B23: CP4, B24: CP2, B25: P2, B26: P4, B27: P6, B28: P8, B29: P10,
  B30: PO8, B31: PO4, B32: O2}
biosemi128: {
  C29: Fp1, C17: Fpz, C16: Fp2, D7: F7, D4: F3, C21: Fz, C4: F4, C7: F8, D23: T7, D19: C3, A1: Cz, B22: C4, B26: T8,
  D31: P7, A7: P3, A19: Pz, B4: P4, B11: P8, A15: O1, A23: Oz, A28: O2}
egi32: {
  E1: Fp1, E2: Fp2, E11: F7, E3: F3, E17: Fz, E4: F4, E12: F8, E13: T7, E5: C3, E33: Cz, E6: C4, E14: T8, E15: P7,
  E7: P3, E19: Pz, E8: P4, E16: P8, E9: O1, E20: Oz, E10: O2,
  VREF: Cz, Vertex Reference: Cz}
egi64: {
  E10: Fp1, E5: Fp2, E18: F7, E12: F3, E6: Fz, E60: F4, E58: F8, E24: T7, E20: C3, E65: Cz, E50: C4, E52: T8,
  E30: P7, E28: P3, E34: Pz, E42: P4, E44: P8, E35: O1, E37: Oz, E39: O2,
  VREF: Cz, Vertex Reference: Cz}
egi128: {
  E22: Fp1, E9: Fp2, E33: F7, E24: F3, E11: Fz, E124: F4, E122: F8, E45: T7, E36: C3, E129: Cz, E104: C4, E108: T8,
  E58: P7, E52: P3, E62: Pz, E92: P4, E96: P8, E70: O1, E75: Oz, E83: O2,
  VREF: Cz, Vertex Reference: Cz}
egi256: {
  E37: Fp1, E18: Fp2, E47: F7, E36: F3, E21: Fz, E224: F4, E2: F8, E69: T7, E59: C3, E257: Cz, E183: C4, E202: T8,
  E96: P7, E87: P3, E101: Pz, E153: P4, E170: P8, E116: O1, E126: Oz, E150: O2,
  VREF: Cz, Vertex Reference: Cz}
