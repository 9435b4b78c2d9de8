export const cleanupTables = `
-- Tells this site's staging folders from those of another that shares a library's folder.
CREATE TABLE siteMark (mark TEXT NOT NULL) STRICT;
INSERT INTO siteMark VALUES (lower(hex(randomblob(16))));
CREATE TABLE cleanup (settings TEXT, autoStartUser TEXT, autoStartDay TEXT, lastRun TEXT) STRICT;
INSERT INTO cleanup VALUES (NULL, NULL, NULL, NULL);
-- The forms of which MDCLEAN has deleted something that a backout or a backin would need.
CREATE TABLE cleanedForms (form INTEGER PRIMARY KEY, time TEXT NOT NULL) STRICT;
-- What stays of a purged audit row: its hash, and if it is of something done to a form, what and when.
CREATE TABLE purgedAudit (
  id INTEGER PRIMARY KEY, hash BLOB NOT NULL, form INTEGER, action TEXT, time TEXT, digest TEXT
) STRICT;
CREATE INDEX purgedAuditByForm ON purgedAudit (form) WHERE form IS NOT NULL;
CREATE TABLE receipts (receipt INTEGER PRIMARY KEY AUTOINCREMENT, origin TEXT NOT NULL, made TEXT NOT NULL) STRICT;
CREATE TABLE receiptForms (
  receipt INTEGER NOT NULL REFERENCES receipts ON DELETE CASCADE, form INTEGER NOT NULL REFERENCES forms ON DELETE CASCADE,
  PRIMARY KEY (receipt, form)
) STRICT;
`;
