import { counted, element, inBatches, linkTo } from './elements';
import { search, type Model } from './model';

/** The search box and its results. From anywhere, / goes to the box. */
export function sidebarOf({ title, items }: Model): HTMLElement {
  const box = element('input', {
    type: 'search',
    placeholder: 'Search  ( / )',
    'aria-label': 'Search by name, type, path or text',
    spellcheck: 'false',
  });
  const tally = element('p', { class: 'tally', 'aria-live': 'polite' });
  const results = element('div', { class: 'results', tabindex: '-1' });
  const list = (): void => {
    const found = search(items, box.value);
    const rows = element('ul');
    const more = inBatches(rows, found, 100, (item) => {
      const link = linkTo(item);
      // The arrow keys reach the results, so that Tab need not pass through them all.
      link.tabIndex = -1;
      return element('li', {}, link);
    });
    tally.textContent = found.length === 0 ? 'Nothing matches' : counted(found.length, 'object');
    results.replaceChildren(rows, more);
    results.scrollTo(0, 0);
  };
  box.addEventListener('input', list);
  list();

  const home = element('a', { href: '#', class: 'home' }, element('small', {}, 'Impact'), title);
  const sidebar = element('nav', { 'aria-label': 'Objects' }, home, box, tally, results);
  sidebar.addEventListener('keydown', (event) => {
    const stops = [box, ...results.querySelectorAll<HTMLElement>('a, button:not([hidden])')];
    const place = stops.findIndex((stop) => stop === event.target);
    if (event.key === 'Enter' && place === 0) stops[1]?.click();
    else if (event.key === 'ArrowDown') stops[place + 1]?.focus();
    else if (event.key === 'ArrowUp') stops[place - 1]?.focus();
    else return;
    event.preventDefault();
  });
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === box || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    box.focus();
    box.select();
  });
  return sidebar;
}
