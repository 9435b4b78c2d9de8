import type { Diagram } from '../diagram-data';
import { element } from './elements';
import { modelOf } from './model';
import { showObject } from './object-view';
import { showOverview } from './overview';
import { sidebarOf } from './sidebar';

const model = modelOf(JSON.parse(document.getElementById('diagram')?.textContent ?? '') as Diagram);
const main = element('main');
document.body.append(sidebarOf(model), main);

/** The address says which object is shown, so the browser's Back, Forward and bookmarks all work. */
function show(): void {
  const key = new URLSearchParams(location.hash.slice(1)).get('object');
  const only = model.subjects.length === 1 ? model.subjects[0] : undefined;
  const item = model.items.find((each) => each.key === key) ?? only;
  document.title = item && item !== only ? `${item.object} · ${model.title}` : model.title;
  if (item) showObject(main, item, model);
  else showOverview(main, model);
}

window.addEventListener('hashchange', () => {
  show();
  main.querySelector<HTMLElement>('[aria-current]')?.focus({ preventScroll: true });
});
show();
