$schema: https://json-schema.org/draft/2020-12/schema
description: A study file. The analyses' own keys are in connectivity.yaml and papers/.
type: object
additionalProperties: false
required: [study]
properties:
  study:
    description: The study's name. Results go to `results/<study>/`.
    type: string
    pattern: '^(?!reference$)\w[\w.-]{0,99}$'
    expected: a name of letters, digits, dots, "-" and "_" (other than "reference")
  description:
    description: A few sentences for the top of the report, such as the credit for the data.
    type: string
    default: ""
  recordings:
    description: The table of recordings.
    type: string
    format: path
  bids:
    description: A BIDS data set, in the place of `recordings`. Its `participants.tsv`, `sessions.tsv` and `phenotype/` give ages and scores.
    type: object
    additionalProperties: false
    required: [root, conditions]
    properties:
      root: {description: The data set's folder., type: string, format: path}
      conditions:
        description: >-
          Each condition, with the `task`, `acquisition`, `run` and `session` (the visit) that select its recordings. Each
          is one value or a list; one that is left out selects all. `description` and `processing` choose among variants
          (`desc-`, `proc-`), and `""` those without. `annotation` and `until` take blocks out of each file.
        type: object
        minProperties: 1
        maxProperties: 1000
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            task: {$ref: "#/$defs/values"}
            acquisition: {$ref: "#/$defs/values"}
            run: {$ref: "#/$defs/values"}
            session: {$ref: "#/$defs/values"}
            description: {$ref: "#/$defs/values"}
            processing: {$ref: "#/$defs/values"}
            annotation: {$ref: "#/$defs/values", maxItems: 1}
            until: {$ref: "#/$defs/values", maxItems: 1}
      filter:
        description: "Keeps the subjects whose column has one of these values, as in `{type: Control}`."
        type: object
        maxProperties: 200
        additionalProperties: {$ref: "#/$defs/values"}
        default: {}
  simulate:
    description: A simulated cohort, in the place of `recordings`.
    type: object
    additionalProperties: false
    properties:
      subjects: {description: How many people., type: integer, minimum: 1, maximum: 100000, default: 24}
      conditions:
        description: The resting recordings of each person.
        type: array
        items: {enum: [eyes_open, eyes_closed]}
        maxItems: 2
        uniqueItems: true
        default: [eyes_open, eyes_closed]
      movers:
        description: How many of them also do three runs of real and three of imagined movement.
        type: integer
        minimum: 0
        maximum: 100000
        default: 4
      seconds: {description: The length of a resting recording., type: integer, minimum: 5, maximum: 36000, default: 62}
      sfreq: {description: The sampling rate in Hz., type: integer, minimum: 128, maximum: 5000, default: 256}
      effects:
        description: "`true` plants one effect for each paper (see the method pages), and those that the demo's questions find: `questions`, `sources` and `times`. `false` plants none, and a list only those named."
        anyOf:
          - type: boolean
          - {type: array, items: {enum: [faustino, bezerianos, kaiser, thatcher, fingelkurts, questions, sources, times]}, maxItems: 100}
        expected: true, false or a list of papers
        default: true
      mixing:
        description: "`false` leaves the channels unmixed: no volume conduction, and no shared blinks or hum."
        type: boolean
        default: true
  participants:
    description: The table of participants, for ages and scores.
    type: [string, "null"]
    format: path
    default: null
  mirror:
    description: A folder that holds copies of the recordings that the table gives as URLs. Nothing is downloaded then.
    type: [string, "null"]
    format: path
    default: null
  exports:
    description: What a recording in a text or MAT file does not say itself.
    type: object
    additionalProperties: false
    default: {}
    properties:
      sfreq: {description: The sampling rate in Hz., type: [number, "null"], minimum: 10, maximum: 1000000, default: null}
      channels:
        description: The channels in the file's order, without a column of time. A channel whose name is not an electrode's is left out.
        type: array
        items: {type: string}
        maxItems: 1024
        default: []
      unit:
        description: "`uV`, `mV`, `V` or `nV`. Empty judges it by the amplitude."
        enum: [uV, µV, μV, mV, V, nV, null]
        default: null
      layout:
        description: For one long column, `channel_after_channel` or `sample_after_sample`.
        enum: [channel_after_channel, sample_after_sample, null]
        default: null
      variable: {description: "The matrix to read where a MAT file has several, or the stream of an XDF file.", type: [string, "null"], default: null}
      span_hz:
        description: For stored cross-spectra, the first and the last of their evenly spaced frequencies.
        type: [array, "null"]
        items: {$ref: "#/$defs/hz"}
        minItems: 2
        maxItems: 2
        expected: "two numbers, as in [0.5, 40]"
        default: null
      windows:
        description: For stored cross-spectra, how many windows each is the mean of. It gives the chance levels.
        type: [integer, "null"]
        minimum: 2
        maximum: 100000
        default: null
  channel_names:
    description: >-
      The electrode of each channel whose label is no 10-05 name, as in `{Ch1: Fp1}`; a label mapped to `""` is ignored. Or a
      standard map: `biosemi32`, `biosemi64`, `biosemi128`, `egi32`, `egi64`, `egi128`, `egi256`.
    anyOf:
      - enum: [biosemi32, biosemi64, biosemi128, egi32, egi64, egi128, egi256]
      - {type: object, additionalProperties: {type: string}, maxProperties: 10000}
    expected: a map from labels to electrodes, or the name of a standard map
    default: {}
  recorded_reference:
    description: >-
      What the recordings were measured against, where no file names it: an electrode such as `Cz`, several that were
      linked, or `average`. A single electrode is restored as a channel under any other `reference`.
    type: array
    items: {type: string}
    maxItems: 1024
    default: []
  reference:
    description: >-
      `as_recorded`, `average` (of all scalp channels), `rest` (a point at infinity), `laplacian` (spherical spline), or a
      list such as `[A1, A2]`.
    anyOf:
      - enum: [as_recorded, average, rest, laplacian]
      - {type: array, items: {type: string}, minItems: 1, maxItems: 1024}
    expected: as_recorded, average, rest, laplacian or a list of channels
    default: as_recorded
  mains:
    description: >-
      Mains hum that is found in the spectrum is removed. If none is found, `50` or `60` removes that frequency anyway,
      and `auto` the one that the file declares. `none` removes nothing.
    enum: [auto, none, 50, 60]
    default: auto
  sampled_in_turn:
    description: >-
      `true` undoes the delays of an amplifier that samples its channels one after another, in the file's order. A list
      of conditions does so for their recordings alone.
    anyOf:
      - type: boolean
      - {type: array, items: {type: string}, maxItems: 1000}
    expected: true, false or a list of conditions
    default: false
  channel_delay_ms:
    description: The time from one such channel to the next. Empty takes one sample's time over the number of the file's channels.
    type: [number, "null"]
    minimum: -10
    maximum: 10
    default: null
  artifacts:
    description: How bad stretches and electrodes are dealt with.
    type: object
    additionalProperties: false
    default: {}
    properties:
      detect:
        description: "`false` for data that is already clean. Gaps, NaN, flat stretches and `BAD` annotations are marked even then."
        type: boolean
        default: true
      tolerance:
        description: Multiplies every limit of the detectors; above 1, less is marked.
        type: number
        exclusiveMinimum: 0
        maximum: 1000000000
        default: 1
      min_clean_s:
        description: A recording with less clean signal is excluded.
        type: number
        minimum: 3
        maximum: 172800
        default: 20
      drop_bad_sites:
        description: "`false` keeps the channels that are found noisy, drifting, popping or unrelated, and only names them."
        type: boolean
        default: true
      ica:
        description: "`true` removes the independent components that ICLabel takes for eye, muscle or heart. It alters phase."
        type: boolean
        default: false
  figures:
    description: How the figures look. Tables keep the names that your files have.
    type: object
    additionalProperties: false
    default: {}
    properties:
      names:
        description: "What figures call your groups, conditions, sessions and regions, as in `{mdd: Depression, eyes_closed: Eyes closed}`."
        type: object
        maxProperties: 1000
        additionalProperties: {type: string, minLength: 1, maxLength: 200}
        default: {}
      width_mm:
        description: Every figure gets this width, and its PNG 300 dots an inch. Where that is narrower than its own, the text shrinks too.
        anyOf:
          - enum: [auto]
          - {type: number, minimum: 40, maximum: 600}
        expected: auto or a number from 40 to 600
        default: auto
  seed:
    description: The random seed. Each step derives its own from this and from its name.
    type: integer
    minimum: -1.0e+40
    maximum: 1.0e+40
    default: 0
  batch_size:
    description: Subjects in a job. `auto` starts with three batches of 8, then three of 16, and so doubles up to 256. Results do not depend on it.
    anyOf:
      - enum: [auto]
      - {type: integer, minimum: 1, maximum: 1000000}
    expected: auto or a whole number above 0
    default: auto
  robustness:
    description: >-
      Keys with lists of values, as in `{reference: [average, laplacian], artifacts.ica: [true]}`. Each value reruns the
      study with that one key changed. `standard` tries the other named references, and ICA.
    anyOf:
      - enum: [standard]
      # Each value is checked as the key that it stands for.
      - {type: object, maxProperties: 200}
    expected: "standard, or keys with their values, as in {reference: [average, laplacian]}"
    default: {}
  papers:
    description: The papers to run, each with its own keys.
    type: object
    additionalProperties: false
    default: {}
  analyses:
    description: >-
      Further instances of `connectivity`, each with the same keys, under names of your own, as in
      `{long: {window_s: 8}, trials: {events: T1}}`.
    type: object
    maxProperties: 200
    propertyNames: {$ref: "#/$defs/name"}
    default: {}
  questions:
    description: The lab's own [questions](../docs/questions.md), each by a name of its own.
    type: object
    maxProperties: 2000
    propertyNames: {$ref: "#/$defs/name"}
    default: {}

$defs:
  name: {pattern: '^\w[\w-]{0,59}$', expected: 'a name of letters, digits, "-" and "_"'}
  values: {type: array, items: {type: string}, minItems: 1, maxItems: 50000}
  hz: {type: number, minimum: 0, maximum: 1000000}
  ms: {type: number, minimum: -3600000, maximum: 3600000}
  conditions:
    description: The conditions to measure. Their order means nothing.
    type: array
    items: {type: string}
    minItems: 1
    maxItems: 1000
  role:
    description: The study's name for this condition of the paper.
    type: string
  sites:
    description: The channels to measure. Old names (T3, T4, T5, T6) are understood.
    type: array
    items: {type: string}
    minItems: 2
    maxItems: 1024
  span_ms:
    $ref: "#/$defs/span_hz"
    items: {$ref: "#/$defs/ms"}
  span_hz:
    type: array
    items: {$ref: "#/$defs/hz"}
    minItems: 2
    maxItems: 2
    expected: "two numbers, as in [8, 12]"
  bands:
    type: object
    minProperties: 1
    maxProperties: 500
    additionalProperties:
      type: array
      items: {$ref: "#/$defs/hz"}
      minItems: 2
      maxItems: 2
      expected: "a band's two edges in Hz, as in [8, 12]"
  age:
    description: The column of the participants table that holds the age in years.
    type: [string, "null"]
    default: null
  people:
    description: The subjects who get figures of their own, or `all`.
    type: array
    items: {type: string}
    maxItems: 50000
  eye_roles:
    description: Which conditions the paper's claims are about.
    type: object
    additionalProperties: false
    default: {}
    properties:
      eyes_closed: {$ref: "#/$defs/role", default: eyes_closed}
      eyes_open: {$ref: "#/$defs/role", default: eyes_open}
  resting_role:
    description: Which condition the paper's claims, and its tables and figures, are about.
    type: object
    additionalProperties: false
    default: {}
    properties:
      eyes_closed: {$ref: "#/$defs/role", default: eyes_closed}
  ten_twenty:
    $ref: "#/$defs/sites"
    default: [Fp1, Fp2, F7, F3, Fz, F4, F8, T7, C3, Cz, C4, T8, P7, P3, Pz, P4, P8, O1, O2]
  sfreq:
    description: The sampling rate in Hz to which every recording is brought.
    type: integer
    minimum: 64
    maximum: 2048
    default: 128
  surrogates:
    description: How many surrogates of each kind are made of a recording.
    type: integer
    minimum: 1
    maximum: 10000
  permutations:
    description: Draws of each permutation test or resampling.
    type: integer
    minimum: 99
    maximum: 1000000
    default: 1999
