-- Store format 1. Each later format N is a migration, schema-N.sql, which a new ledger runs too.
-- Any other table, and any `meta` key but `format` and `identity`, is derived: a release drops
-- what another left, and makes its own.

CREATE TABLE meta (key VARCHAR NOT NULL, value VARCHAR NOT NULL);

-- Every term exactly as written, in N-Triples syntax. Ids count from 1.
-- `digest` is the first 32 bits of the text's MD5, by which a few terms are found without a scan.
CREATE TABLE terms (id INTEGER NOT NULL, text VARCHAR NOT NULL, digest UINTEGER NOT NULL);

-- Commit 0 has no row: it is the empty store with the model. `time` is UTC.
CREATE TABLE commits (
    number INTEGER NOT NULL, time TIMESTAMP NOT NULL, author VARCHAR NOT NULL,
    message VARCHAR NOT NULL, source VARCHAR NOT NULL, added BIGINT NOT NULL, removed BIGINT NOT NULL
);

CREATE TABLE prefixes (prefix VARCHAR NOT NULL, iri VARCHAR NOT NULL, added INTEGER NOT NULL);
CREATE TABLE vocabularies (name VARCHAR NOT NULL, added INTEGER NOT NULL);

-- Three versioned sets. Each has what holds now, and beside it what held from commit `added`
-- up to, and not including, commit `removed`.

-- What users asserted. Graph 0 is the default graph.
CREATE TABLE quads (g INTEGER, s INTEGER, p INTEGER, o INTEGER, added INTEGER);
CREATE TABLE past_quads (g INTEGER, s INTEGER, p INTEGER, o INTEGER, added INTEGER, removed INTEGER);

-- The axioms of the vocabularies that are switched on.
CREATE TABLE model (s INTEGER, p INTEGER, o INTEGER, added INTEGER);
CREATE TABLE past_model (s INTEGER, p INTEGER, o INTEGER, added INTEGER, removed INTEGER);

-- The closure: asserted, model and inferred triples, each once. `step` is the reasoner's.
CREATE TABLE facts (s INTEGER, p INTEGER, o INTEGER, added INTEGER, step BIGINT DEFAULT 0);
CREATE TABLE past_facts (s INTEGER, p INTEGER, o INTEGER, added INTEGER, removed INTEGER);

-- What reasoning starts from. A triple may stand here more than once.
CREATE VIEW given AS SELECT s, p, o FROM quads UNION ALL SELECT s, p, o FROM model;
