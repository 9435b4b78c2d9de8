export const endevorTables = '';
