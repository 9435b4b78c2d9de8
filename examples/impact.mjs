// Prints every program that a change to an object reaches. Usage: node impact.mjs LIBRARY OBJECT
import { findReferences, loadReferences, openSite } from 'chgctl';

const [library, name] = process.argv.slice(2).map((word) => word.toUpperCase());
const site = await openSite();
try {
  loadReferences(site, { library });
  const rows = findReferences(site, { library, objects: [{ name }], direction: 'usedBy', depth: Infinity });
  const programs = new Set(rows.filter(({ type }) => type === '*PGM').map(({ object }) => object));
  console.log([...programs].sort().join('\n'));
} finally {
  site.close();
}
