export const endevorTables = `
-- What Endevor's names stand for, where the defaults will not do.
CREATE TABLE sclMap (kind TEXT NOT NULL, name TEXT NOT NULL, entry TEXT NOT NULL, PRIMARY KEY (kind, name)) STRICT;
-- A package's status is not kept: it is read from its forms.
CREATE TABLE packages (package TEXT PRIMARY KEY, revision TEXT NOT NULL, definition TEXT NOT NULL) STRICT;
-- The CCID under which each content of an element was stored, moved or retrieved.
CREATE TABLE elementCcids (
  id INTEGER PRIMARY KEY, app TEXT NOT NULL REFERENCES applications ON DELETE CASCADE, element TEXT NOT NULL,
  hash TEXT, retrieved INTEGER NOT NULL, ccid TEXT NOT NULL
) STRICT;
CREATE INDEX elementCcidsByElement ON elementCcids (app, element);
`;
