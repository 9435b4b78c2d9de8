export const developerTables = '';
