description: One question. It has `compare`, `correlate` or `reliability`.
type: object
additionalProperties: false
properties:
  compare:
    description: A column of the participants table, to compare its groups; or `condition` or `session`, within subjects.
    type: string
  correlate: {description: A column of numbers or dates in the participants table., type: string}
  reliability:
    description: "`session` for the agreement of a subject's sessions, or `halves` for that of each recording's halves."
    enum: [session, halves]
  levels:
    description: What is compared; the effect is the first less the second. Empty takes all, in the order of their names.
    type: array
    items: {type: string}
    maxItems: 1000
    default: []
  between:
    description: "Compares the difference of two conditions or sessions between groups, as in `{group: [drug, placebo]}`."
    type: [string, object]
    maxProperties: 1
    additionalProperties: {type: array, items: {type: string}, maxItems: 1000}
    default: {}
  condition: {description: "The condition to ask about, where the study has several.", type: [string, "null"], default: null}
  session: {description: The session to ask about. Empty averages a subject's sessions., type: [string, "null"], default: null}
  adjust_for:
    description: Columns of the participants table. One of numbers or dates enters as a straight line, and any other by its levels.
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
  permutations: {$ref: "study.yaml#/$defs/permutations", default: 5000}
  network_threshold:
    description: The uncorrected p under which a pair can be part of a network. Choose it before you see a result.
    type: number
    exclusiveMinimum: 0
    maximum: 0.2
    default: 0.01
