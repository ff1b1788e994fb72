description: "Faustino et al. (2012): Kuramoto's ρ."
type: object
additionalProperties: false
properties:
  conditions: {$ref: "../study.yaml#/$defs/conditions", default: [eyes_open, eyes_closed]}
  roles: {$ref: "../study.yaml#/$defs/eye_roles"}
  sites: {$ref: "../study.yaml#/$defs/sites", default: [F3, Fz, F4, C3, Cz, C4, P3, Pz, P4, Oz]}
  bands:
    $ref: "../study.yaml#/$defs/bands"
    description: The clinical bands, in Hz.
    default: {delta: [0, 4], theta: [4, 8], alpha: [8, 12], beta: [12, 30], gamma: [30, 60]}
  fine_bands:
    $ref: "../study.yaml#/$defs/bands"
    description: The bands of Figure 1. A name that is also a clinical band's must have the same edges.
    default:
      delta: [0, 4]
      theta_narrow: [4, 7]
      alpha: [8, 12]
      beta1: [12, 20]
      beta2: [20, 30]
      gamma1: [30, 40]
      gamma2: [40, 50]
      gamma3: [50, 60]
      gamma4: [60, 70]
      gamma5: [70, 80]
      gamma6: [80, 90]
      gamma7: [90, 100]
  surrogates: {$ref: "../study.yaml#/$defs/surrogates", default: 2}
  permutations: {$ref: "../study.yaml#/$defs/permutations"}
