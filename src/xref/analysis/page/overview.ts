import { counted, element, inBatches, linkTo } from './elements';
import type { Item, Model } from './model';
import { statistic } from './object-view';

function card(title: string, items: readonly Item[], way?: 'uses' | 'usedBy'): HTMLElement {
  const ranked = way ? [...items].sort((a, b) => b[way].length - a[way].length) : items;
  const list = element('ul');
  const more = inBatches(list, ranked, 12, (item) =>
    element('li', {}, linkTo(item, way && counted(item[way].length, 'reference'))),
  );
  const none = items.length === 0 && element('p', { class: 'empty' }, 'None');
  return element('section', { class: 'card' }, element('h2', {}, title), list, none, more);
}

/** Where to begin, when the page is about more than one object. */
export function showOverview(main: HTMLElement, { title, whole, limits, subjects, items, references }: Model): void {
  const found = items.filter(({ state }) => state === 'found');
  const unresolved = items.filter(({ state }) => state === 'unresolved');
  const having = (way: 'uses' | 'usedBy'): Item[] => found.filter((item) => item[way].length > 0);
  const unused = found.filter(({ usedBy }) => usedBy.length === 0);
  main.replaceChildren(
    element(
      'header',
      {},
      element(
        'div',
        {},
        element('h1', {}, title),
        element('p', { class: 'facts' }, limits && `${limits}. `, 'Choose an object to see its impact.'),
      ),
      statistic(found.length, found.length === 1 ? 'object' : 'objects'),
      statistic(references, references === 1 ? 'reference' : 'references'),
      statistic(unresolved.length, 'unresolved'),
    ),
    element(
      'div',
      { class: 'cards' },
      !whole && card('Asked about', subjects),
      card('Most used', having('usedBy'), 'usedBy'),
      card('Using the most', having('uses'), 'uses'),
      card('Unresolved', unresolved, 'usedBy'),
      whole && card('Used by nothing here', unused),
    ),
  );
}
