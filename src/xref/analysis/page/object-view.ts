import { button, counted, element, figure, inBatches, kindOf, linkTo, typeOf } from './elements';
import { graphOf } from './graph';
import { reachOf, type Item, type Model, type Reach, type Way } from './model';

const titles: Record<Way, string> = { usedBy: 'Used by', uses: 'Uses' };

const absences = {
  found: 'It has no source here',
  supplied: 'It comes with the operating system',
  unresolved: 'No library in the list has it',
};

function tableOf({ references }: Reach): HTMLElement[] {
  if (references.length === 0) return [element('p', { class: 'empty' }, 'This page has no such references.')];
  const body = element('tbody');
  const more = inBatches(body, references, 100, ({ reference: { user, used, usage, where }, step }) => {
    const cells = [String(step), linkTo(user), linkTo(used), usage, element('code', {}, where)];
    return element('tr', {}, ...cells.map((cell) => element('td', {}, cell)));
  });
  const headings = ['Step', 'Object', 'Uses', 'Usage', 'Where'].map((heading) => element('th', {}, heading));
  return [element('table', {}, element('thead', {}, element('tr', {}, ...headings)), body), more];
}

function referencesOf(reaches: Record<Way, Reach>): HTMLElement {
  const rows = element('div', { class: 'rows' });
  const show = (way: Way): void => {
    for (const tab of tabs) tab.button.setAttribute('aria-pressed', String(tab.way === way));
    rows.replaceChildren(...tableOf(reaches[way]));
  };
  const tabs = (['usedBy', 'uses'] as const).map((way) => ({
    way,
    button: button(`${titles[way]} · ${counted(reaches[way].references.length, 'reference')}`, () => show(way)),
  }));
  show(reaches.usedBy.references.length === 0 && reaches.uses.references.length > 0 ? 'uses' : 'usedBy');
  const bar = element('div', { class: 'tabs' }, ...tabs.map((tab) => tab.button));
  return element('section', { class: 'references', 'aria-label': 'References' }, bar, rows);
}

export function statistic(amount: number, label: string): HTMLElement {
  return element('p', { class: 'statistic' }, element('b', {}, figure(amount)), ` ${label}`);
}

export function showObject(main: HTMLElement, item: Item, { whole, limits, subjects, title }: Model): void {
  const reaches = { uses: reachOf(item, 'uses'), usedBy: reachOf(item, 'usedBy') };
  const facts = [
    item.text,
    item.library === '*LIBL' ? '' : item.library,
    item.path ?? absences[item.state],
    whole || subjects.includes(item) ? '' : `Only its references that bear on ${title}`,
    limits,
  ];
  const header = element(
    'header',
    { class: kindOf(item) },
    element(
      'div',
      {},
      element('h1', {}, item.object),
      element('span', { class: 'badge' }, typeOf(item)),
      element('p', { class: 'facts' }, facts.filter(Boolean).join(' · ')),
    ),
    statistic(reaches.uses.steps.size - 1, 'it depends on'),
    statistic(reaches.usedBy.steps.size - 1, reaches.usedBy.steps.size === 2 ? 'depends on it' : 'depend on it'),
  );
  const { graph, settle } = graphOf(item, reaches);
  main.replaceChildren(header, graph, referencesOf(reaches));
  settle();
}
