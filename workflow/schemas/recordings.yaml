$schema: https://json-schema.org/draft/2020-12/schema
description: One row of the table of recordings. Other columns are ignored.
type: object
required: [subject, condition, path]
properties:
  subject: {description: "The person, as text: `007` stays `007`.", $ref: "#/$defs/name"}
  condition: {description: What the person was doing., $ref: "#/$defs/name"}
  path: {description: "The file, relative to the table, or an http(s) URL.", type: string, maxLength: 4000}
  session: {description: "The visit, such as `pre` or `2`.", $ref: "#/$defs/name"}
  sha256:
    description: The file's checksum; a URL needs one.
    type: string
    pattern: "^[0-9a-fA-F]{64}$"
    expected: a SHA-256 (64 hexadecimal digits)
  recording: {description: "A name for this recording; by default, the file's.", $ref: "#/$defs/name"}
  start: {description: "Where the condition begins, in seconds from the file's beginning.", type: string}
  stop: {description: "Where it ends, in seconds.", type: string}
  annotation:
    description: Use the [blocks or epochs](../docs/formats.md#blocks) that have this annotation, marker or trigger code.
    type: string
  until:
    description: The annotation, marker or code that ends each such block, where the next one would not be right.
    type: string
  bad_sites:
    description: Channels, by name or label, to drop from this recording, as in `C3, T7`.
    type: string
  good_sites:
    description: Channels, by name or label, to keep although eegsync or the file takes them for bad, or `all`.
    type: string
  exclude:
    description: A reason to leave this recording out of every analysis. A missing value, `n`, `no`, `false` or `0` keeps it.
    type: string
    maxLength: 1000
  bad_times:
    description: Stretches that no measure may use, in seconds from the file's beginning, as in `25-45; 50.5-52`.
    type: string
  delays_ms:
    description: Channels that show each event this many ms too late, as in `O1 5.1; O2 5.1`. The delays are undone.
    type: string
$defs:
  name:
    type: string
    pattern: '^[^\x00-\x1f]{1,200}$'
    expected: a name of one line and at most 200 characters
