import type { Call } from './call';
import type { Command, Node } from './syntax';

export function quote(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function printNode(node: Node): string {
  switch (node.kind) {
    case 'word':
      return node.text;
    case 'string':
      return quote(node.text);
    case 'hex':
      return `X'${node.text}'`;
    case 'list':
      return `${node.keyword ?? ''}(${node.items.map(printNode).join(' ')})`;
  }
}

export function printCommand({ label, name, parameters }: Command): string {
  return [...(label === undefined ? [] : [`${label}:`]), name, ...parameters.map(printNode)].join(' ').trimEnd();
}

/** A call in CL spelling, for people to read. */
export function printCall({ name, arguments: given }: Call): string {
  const words = given.map(({ keyword, values }) => {
    const text = values.map((value) => (value.literal ? quote(value.text) : value.text)).join(' ');
    return keyword !== undefined || values.length > 1 ? `${keyword ?? ''}(${text})` : text || '*N';
  });
  return [name, ...words].join(' ');
}
