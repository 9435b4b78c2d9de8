export const developerTables = `
CREATE TABLE developerTemplates (
  app TEXT PRIMARY KEY REFERENCES applications ON DELETE CASCADE, devTemplate TEXT, devDir TEXT, autoDelete INTEGER NOT NULL
) STRICT;
-- A library does not stand until the install that makes it has committed, nor after the one that deletes it has.
CREATE TABLE developerLibraries (
  library TEXT PRIMARY KEY REFERENCES libraries ON DELETE CASCADE, app TEXT NOT NULL REFERENCES applications ON DELETE CASCADE,
  user TEXT NOT NULL, location TEXT NOT NULL, madeFolders INTEGER NOT NULL, lastCheckout TEXT NOT NULL, stands INTEGER NOT NULL
) STRICT;
`;
