/** Upper-cases a to z only: on the host, a national character such as à is a name character in its own right. */
export function foldName(name: string): string {
  return /[\u0080-\uffff]/.test(name) ? name.replace(/[a-z]+/g, (run) => run.toUpperCase()) : name.toUpperCase();
}

export function isName(text: string): boolean {
  return /^[\p{L}$#@£§¥][\p{L}\d$#@£§¥_.]*$/u.test(text);
}

export function isGeneric(pattern: string): boolean {
  return pattern === '*ALL' || pattern.endsWith('*');
}

/** Matches a name against `*ALL`, a generic name such as `PAY*`, or a plain name. */
export function matchesName(pattern: string, name: string): boolean {
  return pattern === '*ALL' || (pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : name === pattern);
}

export interface QualifiedName {
  name: string;
  library?: string;
}

/** Splits `LIB/NAME`. `*LIBL` and `*CURLIB` both mean the library list. */
export function splitQualified(text: string): QualifiedName {
  const folded = foldName(text.trim());
  const slash = folded.lastIndexOf('/');
  const name = folded.slice(slash + 1);
  const library = folded.slice(0, Math.max(slash, 0));
  return library === '' || library.startsWith('*') ? { name } : { name, library };
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** A file's name up to its first dot, in upper case. */
export function stemOf(path: string): string {
  const file = fileNameOf(path);
  const dot = file.indexOf('.', 1);
  const stem = (dot < 0 ? file : file.slice(0, dot)).trim();
  // macOS stores an accented letter as two characters.
  return foldName(/[\u0300-\u036f]/.test(stem) ? stem.normalize() : stem);
}

/** The object name in a stem: on IBM i, what follows a hyphen is the member's description. */
export function withoutDescription(stem: string): string {
  const hyphen = stem.indexOf('-', 1);
  return hyphen < 0 ? stem : stem.slice(0, hyphen).trimEnd();
}
