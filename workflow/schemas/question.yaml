description: One question. It has `compare`, `correlate`, `against`, `reliability`, `predict` or `norm`.
type: object
additionalProperties: false
properties:
  compare:
    description: A column of the participants table, to compare its groups; or `condition` or `session`, within subjects.
    type: string
  correlate: {description: A column of numbers or dates in the participants table., type: string}
  against:
    description: "`zero` tests the mean of an antisymmetric measure, of a `minus` under `at`, or of the change from `baseline_ms`."
    enum: [zero]
  reliability:
    description: "`session` for the agreement of a subject's sessions, or `halves` for that of each recording's halves."
    enum: [session, halves]
  predict:
    description: A column of the participants table, whose groups or numbers are [predicted for each person](../docs/single-people.md#prediction).
    type: string
  hold_out:
    description: With `predict`, a column such as the clinic, the amplifier or the family, whose levels are never split between training and test.
    type: [string, "null"]
    default: null
  norm:
    description: >-
      [Judges each person against reference people](../docs/single-people.md#norms): a filter such as
      `{group: control}`, `{}` for everyone, or the path of a saved `norm.parquet`.
    type: [string, object]
    format: path
    minLength: 1
    maxProperties: 200
    additionalProperties: {$ref: "study.yaml#/$defs/values"}
    expected: "a choice of people, as in {group: control} or {}, or the path of a norm.parquet"
  levels:
    description: What is compared or predicted. Of two, the effect is the first less the second; more get an omnibus test. Empty takes all, in the order of their names.
    type: array
    items: {type: string}
    maxItems: 1000
    default: []
  weights:
    description: "In the place of `levels`: each with its weight in one contrast, as in `{low: -1, middle: 0, high: 1}`. They sum to zero."
    type: object
    maxProperties: 100
    additionalProperties: {type: number, minimum: -1000000, maximum: 1000000}
    default: {}
  between:
    description: "Compares the differences of conditions or sessions between groups, as in `{group: [drug, placebo]}`."
    type: [string, object]
    maxProperties: 1
    additionalProperties: {type: array, items: {type: string}, maxItems: 1000}
    default: {}
  condition: {description: "The condition to ask about, where the study has several.", type: [string, "null"], default: null}
  session: {description: The session to ask about. Empty averages a subject's sessions., type: [string, "null"], default: null}
  adjust_for:
    description: Columns of the participants table. Numbers and dates enter linearly, and other columns as factors. In a prediction they are competing predictors, and in a norm age is nonlinear.
    type: array
    items: {type: string}
    maxItems: 1000
    default: []
  where:
    description: "Keeps the subjects whose column has one of these values, as in `{group: control}`."
    type: object
    maxProperties: 200
    additionalProperties: {$ref: "study.yaml#/$defs/values"}
    default: {}
  measures:
    description: Such as `connectivity.dwpli`, or an analysis's name for its [main measures](../docs/questions.md#measures). Empty takes every analysis's.
    type: array
    items: {type: string}
    maxItems: 1000
    default: []
  bands:
    description: Their names. Empty takes each analysis's `bands`.
    type: array
    items: {type: string}
    maxItems: 1000
    default: []
  at:
    description: >-
      The [planned values](../docs/planned.md), which alone are then tested: `whole_head`, or under names of your own
      `{pairs: [[F3, P3]]}`, `{pairs: homologous}`, `{between: [SET, SET]}`, `{sites: SET}` or `{sites: SET, minus: SET}`.
    type: [string, object]
    maxProperties: 500
    additionalProperties:
      type: [string, object]
      additionalProperties: false
      properties:
        pairs:
          type: [string, array]
          maxItems: 20000
          items: &set {type: array, items: {type: string}, minItems: 1, maxItems: 1024}
        between: {type: array, minItems: 2, maxItems: 2, items: *set, expected: "two sets, as in [[F3, F4], [P3, P4]]"}
        sites: *set
        minus: *set
    default: {}
  baseline_ms:
    $ref: "study.yaml#/$defs/span_ms"
    description: Of an analysis with `times_ms`, tests [the change from these times](../docs/over-time.md#baseline-and-average).
    type: [array, "null"]
    expected: "two numbers, as in [-1000, -700]"
    default: null
  average_ms:
    $ref: "study.yaml#/$defs/span_ms"
    description: Tests the mean of these times. Without it, each time is tested, by clusters.
    type: [array, "null"]
    expected: "two numbers, as in [200, 500]"
    default: null
  permutations: {$ref: "study.yaml#/$defs/permutations", default: 5000}
  network_threshold:
    description: The uncorrected p under which a pair can be part of a network, or a time of a cluster. Choose it before you see a result.
    type: number
    exclusiveMinimum: 0
    maximum: 0.2
    default: 0.01
