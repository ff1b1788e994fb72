description: The field's standard measures for all pairs of channels. `{}` takes every default.
type: object
additionalProperties: false
properties:
  conditions:
    description: The conditions to measure. Empty takes all.
    type: array
    items: {type: string}
    maxItems: 1000
    default: []
  sites:
    description: "`all` scalp channels that a recording has, or a list."
    anyOf:
      - enum: [all]
      - {type: array, items: {type: string}, minItems: 2, maxItems: 1024}
    expected: all or a list of two channels or more
    default: all
  space:
    description: "`sources` measures [between regions of the cortex](../docs/methods/sources.md), made from those channels."
    enum: [scalp, sources]
    default: scalp
  inverse:
    description: How sources are estimated.
    enum: [lcmv, eloreta]
    default: lcmv
  atlas:
    description: "The regions: Desikan-Killiany's, or your own as `{lh: FILE.annot, rh: FILE.annot}`."
    anyOf:
      - enum: [desikan]
      - type: object
        additionalProperties: false
        required: [lh, rh]
        properties:
          lh: {type: string, format: path, minLength: 1}
          rh: {type: string, format: path, minLength: 1}
    expected: "desikan or two files, as in {lh: lh.mine.annot, rh: rh.mine.annot}"
    default: desikan
  measures:
    description: See [which to choose](../docs/methods/connectivity.md#which-measure).
    type: array
    # The names that it can hold are those of resources/connectivity/measures.yaml.
    items: {type: string}
    minItems: 1
    maxItems: 100
    default: [coherence, imaginary_coherency, plv, ciplv, ppc, pli, wpli, dwpli, aec, aec_orthogonal, power]
  bands:
    $ref: "study.yaml#/$defs/bands"
    description: In Hz, each without its upper edge.
    default: {delta: [1, 4], theta: [4, 8], alpha: [8, 13], beta: [13, 30], gamma: [30, 45]}
  window_s: {description: The length of a window., type: number, minimum: 0.05, maximum: 600, default: 2}
  windows:
    description: >-
      `all` clean windows; `matched`, as many in each of a person's conditions and sessions; or this many of everyone,
      which excludes a recording with fewer. [They are evenly spaced](../docs/methods/connectivity.md#how-many-windows).
    anyOf:
      - enum: [all, matched]
      - {type: integer, minimum: 5, maximum: 10000000}
    expected: all, matched or a whole number from 5 up
    default: all
  pool:
    description: Whether a subject's recordings of one condition and session are one sample of windows or trials.
    type: boolean
    default: false
  regions:
    description: "Sets of channels to average within and between, as in `{front: [F3, F4], back: [O1, O2]}`. In sources, sets of regions beside the lobes."
    type: object
    maxProperties: 500
    additionalProperties: {$ref: "study.yaml#/$defs/values"}
    default: {}
  events:
    description: >-
      With an event, or a list, each trial is one window. A map such as `{left: T1, right: T2}` makes a condition of
      each; with several `conditions`, the condition's name is put before it, as in `real_left`.
    type: [array, object]
    items: {type: string}
    maxItems: 10000
    maxProperties: 1000
    additionalProperties: {$ref: "study.yaml#/$defs/values"}
    default: []
  window_ms:
    $ref: "study.yaml#/$defs/span_ms"
    description: A trial's window, from its event.
    default: [0, 1000]
  times_ms:
    description: >-
      Moves that window by up to 500 steps, as in `{first: -1000, last: 2000, step: 100}`, and measures
      [at each time](../docs/over-time.md). The default `measures` are then without the envelope correlations.
    type: [object, "null"]
    additionalProperties: false
    required: [first, last, step]
    properties:
      first: {$ref: "study.yaml#/$defs/ms"}
      last: {$ref: "study.yaml#/$defs/ms"}
      step: {type: number, minimum: 1, maximum: 600000}
    expected: "first, last and step, as in {first: -1000, last: 2000, step: 100}"
    default: null
  evoked:
    description: "`remove` subtracts [the mean of a condition's trials](../docs/over-time.md#the-evoked-response) from each."
    enum: [keep, remove]
    default: keep
  aperiodic_hz:
    description: >-
      The range of [the aperiodic fit](../docs/methods/connectivity.md#the-aperiodic-part). `auto` is as much of 2-40 Hz
      as all the recordings reach.
    anyOf:
      - enum: [auto]
      - $ref: "study.yaml#/$defs/span_hz"
    expected: "auto or two numbers, as in [2, 40]"
    default: auto
