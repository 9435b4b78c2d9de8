import type { Diagram, DiagramObject } from './diagram-data';

/** A control character would end a line of the diagram, or drive the terminal that shows it. */
const visible = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, '\ufffd');

function linesOf({ object, type, attribute, state }: DiagramObject): string[] {
  return [object, state === 'found' ? `${type} ${attribute}`.trim() : `${type} (${state})`].map(visible);
}

/** Names never serve as ids, since each language allows few characters in one. */
const idOf = (place: number): string => `n${place}`;

/** Mermaid reads Markdown, HTML and formulas even between quotes, so all punctuation goes by its number. */
function mermaidText(text: string): string {
  // Even as numbers, two dollar signs together open a formula. A word joiner parts them, and does not show.
  return text
    .replace(/\$(?=\$)/g, '$\u2060')
    .replace(/[^\p{L}\p{N} ]/gu, (character) => `#${character.codePointAt(0)};`);
}

/** Each arrow reads "uses", and what is used lies to the left. */
export function toMermaid({ objects, references, subjects }: Diagram): string {
  const chosen = new Set(subjects);
  const nodes = objects.map((object, place) => {
    const label = `"${linesOf(object).map(mermaidText).join('<br>')}"`;
    const style = object.state !== 'found' ? ':::missing' : chosen.has(place) ? ':::subject' : '';
    return `${idOf(place)}${object.type === '*FILE' ? `[(${label})]` : `[${label}]`}${style}`;
  });
  const arrows = references.map(
    ([user, used, usage]) => `${idOf(user)} -->|"${mermaidText(visible(usage))}"| ${idOf(used)}`,
  );
  const styles = ['classDef subject stroke-width:3px', 'classDef missing stroke:#c2410c,stroke-dasharray:4 3'];
  return `${['flowchart RL', ...nodes, ...arrows, ...styles].join('\n  ')}\n`;
}

/** Graphviz expands both backslash escapes and HTML entities in a label. */
function dotText(...lines: string[]): string {
  return `"${lines.map((line) => visible(line).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')).join('\\n')}"`;
}

export function toDot({ objects, references, subjects }: Diagram): string {
  const chosen = new Set(subjects);
  const nodes = objects.map((object, place) => {
    const attributes = [
      `label=${dotText(...linesOf(object))}`,
      ...(object.type === '*FILE' ? ['shape=cylinder'] : []),
      ...(object.state === 'found' ? [] : ['style="rounded,dashed"', 'color="#c2410c"']),
      ...(chosen.has(place) ? ['penwidth=3'] : []),
    ];
    return `${idOf(place)} [${attributes.join(', ')}];`;
  });
  const arrows = references.map(([user, used, usage]) => `${idOf(user)} -> ${idOf(used)} [label=${dotText(usage)}];`);
  const settings = [
    'rankdir=RL;',
    'node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];',
    'edge [fontname=Helvetica, fontsize=9];',
  ];
  return `${['digraph impact {', ...settings, ...nodes, ...arrows].join('\n  ')}\n}\n`;
}
