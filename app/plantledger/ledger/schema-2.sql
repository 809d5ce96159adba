-- What store format 2 adds to schema.sql: who says what, and what the owner has decided.

-- Rows of these six tables never change. `added` is the commit that wrote them.

-- Whatever states quads. `kind` is 'revision', 'plain', 'correction' or 'merge'. Ids count from 1.
-- `commit` made the statements. It is before `added` if they were put on record only later.
-- A revision has the name of its `source`, a number within it, and the count of its `triples`.
CREATE TABLE origins (
    id INTEGER NOT NULL, kind VARCHAR NOT NULL, commit INTEGER NOT NULL, added INTEGER NOT NULL,
    source VARCHAR, revision INTEGER, triples BIGINT, reason VARCHAR
);
-- A file of an origin, or the sheet `name` of a workbook. `kind` is 'list', 'drawing' or 'file'.
CREATE TABLE sheets (
    id INTEGER NOT NULL, origin INTEGER NOT NULL, file VARCHAR NOT NULL, name VARCHAR,
    kind VARCHAR NOT NULL
);
-- The quads of each origin, as it stated them. An unknown `sheet` or `row` is 0.
CREATE TABLE claims (
    origin INTEGER, sheet INTEGER, row INTEGER, g INTEGER, s INTEGER, p INTEGER, o INTEGER
);
-- What a correction is about. `node` is an installation that it rules out, or else 0.
CREATE TABLE corrections (origin INTEGER, thing INTEGER, property INTEGER, node INTEGER);
-- The values that others gave when a correction was made.
CREATE TABLE overruled (origin INTEGER, value INTEGER);
CREATE TABLE merges (origin INTEGER, thing INTEGER, target INTEGER);

-- Four more versioned sets.

-- The origins whose commit was reverted.
CREATE TABLE reverted (origin INTEGER, added INTEGER);
CREATE TABLE past_reverted (origin INTEGER, added INTEGER, removed INTEGER);

-- The origins whose claims count: not reverted, not superseded, and about a thing that exists.
CREATE TABLE live (origin INTEGER, added INTEGER);
CREATE TABLE past_live (origin INTEGER, added INTEGER, removed INTEGER);

-- The claims that a plain write deleted, or that a source adopted.
CREATE TABLE retracted (
    origin INTEGER, sheet INTEGER, g INTEGER, s INTEGER, p INTEGER, o INTEGER, added INTEGER
);
CREATE TABLE past_retracted (
    origin INTEGER, sheet INTEGER, g INTEGER, s INTEGER, p INTEGER, o INTEGER,
    added INTEGER, removed INTEGER
);

-- The claimed quads that merges turn into another triple, or that the origin `overridden_by` hides.
-- `disputed` is the value that a hidden quad gives, if that is new since the correction, or else 0.
CREATE TABLE rewrites (
    g INTEGER, s INTEGER, p INTEGER, o INTEGER, new_s INTEGER, new_p INTEGER, new_o INTEGER,
    overridden_by INTEGER, disputed INTEGER, added INTEGER
);
CREATE TABLE past_rewrites (
    g INTEGER, s INTEGER, p INTEGER, o INTEGER, new_s INTEGER, new_p INTEGER, new_o INTEGER,
    overridden_by INTEGER, disputed INTEGER, added INTEGER, removed INTEGER
);
