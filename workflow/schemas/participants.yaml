$schema: https://json-schema.org/draft/2020-12/schema
description: One row of the table of participants. A paper's `age` and `score` name any of its other columns.
type: object
required: [subject]
properties:
  subject:
    description: >-
      The person, as in the table of recordings; a leading `sub-` is ignored. The column can also be called
      `participant_id`, `Participant ID`, `Subject ID`, `participant` or `ID`.
    type: string
    aliases: [participant_id, participant id, subject_id, subject id, participant, id]
  session:
    description: Where a subject has a row for each visit, which one it is. The column can also be called `session_id`.
    type: string
    aliases: [session_id, session id]
