// The page's script is compiled for a browser and shares these types, so this file imports nothing.

export interface DiagramObject {
  /** The same from one diagram to the next, so that a link into a page lasts. */
  key: string;
  object: string;
  library: string;
  type: string;
  attribute: string;
  path: string | null;
  text: string;
  /** Both `supplied` and `unresolved` are in no library, but the first comes with the operating system. */
  state: 'found' | 'supplied' | 'unresolved';
}

/** The user and the used are places in the list of objects. The path is there if it is not the user's own. */
export type DiagramReference = [user: number, used: number, usage: string, line: number | null, path?: string];

export interface Diagram {
  title: string;
  /** Whether it is of the whole library. */
  whole: boolean;
  /** What the query left out, in words, so that a count of 0 is not taken for the truth. Empty if nothing. */
  limits: string;
  /** The places of the objects that were asked about. Empty for the whole library. */
  subjects: number[];
  objects: DiagramObject[];
  references: DiagramReference[];
}
