export const cleanupTables = '';
