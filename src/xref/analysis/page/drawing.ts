import { button, element, figure, linkTo, shape, typeOf } from './elements';
import { BOX, type Box, type Column, type Layout } from './layout';

export interface Drawing {
  sheet: HTMLElement;
  links: Map<Box, HTMLElement>;
}

export interface Actions {
  /** Told which box the pointer or the keyboard is on. */
  point: (box: Box | undefined) => void;
  lengthen: (column: Column) => void;
}

function at<Placed extends HTMLElement>(placed: Placed, x: number, y: number): Placed {
  Object.assign(placed.style, { left: `${x}px`, top: `${y}px`, width: `${BOX.width}px` });
  return placed;
}

/** From the user to what it uses. Within one column it swings out to the right. */
function curve(user: Box, used: Box): string {
  const [from, to] = [user.y + BOX.height / 2, used.y + BOX.height / 2];
  const start = user.x > used.x ? user.x : user.x + BOX.width;
  const end = user.x < used.x ? used.x - 2 : used.x + BOX.width + 2;
  const bend = user.x === used.x ? start + 36 : (start + end) / 2;
  return `M${start} ${from}C${bend} ${from} ${bend} ${to} ${end} ${to}`;
}

function headingOf({ place, boxes, total }: Column): string {
  const name = Math.abs(place) > 1 ? `${Math.abs(place)} steps` : place < 0 ? 'Uses' : 'Used by';
  return `${name} · ${boxes.length < total ? `${figure(boxes.length)} of ` : ''}${figure(total)}`;
}

/** Up and down stay in the column. Left and right go to the nearest box of the next. */
function neighbour({ columns }: Layout, box: Box, key: string): Box | undefined {
  const index = columns.findIndex(({ x }) => x === box.x);
  const own = columns[index]?.boxes ?? [];
  if (key === 'ArrowUp' || key === 'ArrowDown') return own[own.indexOf(box) + (key === 'ArrowUp' ? -1 : 1)];
  const next = key === 'ArrowLeft' ? columns[index - 1] : key === 'ArrowRight' ? columns[index + 1] : undefined;
  return [...(next?.boxes ?? [])].sort((a, b) => Math.abs(a.y - box.y) - Math.abs(b.y - box.y))[0];
}

export function draw(layout: Layout, { point, lengthen }: Actions): Drawing {
  const { columns, centre, width, height } = layout;
  const arrows = layout.arrows.map((arrow) => {
    const { reference, user, used } = arrow;
    const main = user.via?.reference === reference || used.via?.reference === reference;
    return { ...arrow, path: shape('path', { d: curve(user, used), class: main ? 'arrow' : 'arrow aside' }) };
  });
  const heads = ['head', 'lit-head'].map((id) =>
    shape(
      'marker',
      { id, refX: 7, refY: 4, markerWidth: 8, markerHeight: 8, orient: 'auto', markerUnits: 'userSpaceOnUse' },
      shape('path', { d: 'M0 0L8 4L0 8z' }),
    ),
  );
  const lines = shape('svg', { width, height, 'aria-hidden': 'true' }, ...heads);
  for (const { path } of arrows) lines.append(path);
  const sheet = element('div', { class: 'sheet' });
  Object.assign(sheet.style, { width: `${width}px`, height: `${height}px` });
  sheet.append(lines);

  const links = new Map<Box, HTMLElement>();
  const light = (box: Box | undefined): void => {
    const chain = new Set<Box>();
    for (let each = box; each; each = each.via?.box) chain.add(each);
    for (const [each, link] of links) link.classList.toggle('lit', chain.has(each));
    for (const { path, user, used } of arrows)
      path.classList.toggle('lit', box !== centre && chain.has(user) && chain.has(used));
    point(box);
  };
  for (const column of columns) {
    if (column.place !== 0) sheet.append(at(element('h3', {}, headingOf(column)), column.x, 18));
    for (const box of column.boxes) {
      const note =
        box.via && box.item.state === 'found' ? `${box.item.attribute} · ${box.via.reference.usage}` : typeOf(box.item);
      const link = at(linkTo(box.item, note), box.x, box.y);
      // The graph is one stop for Tab, and the arrow keys move within it.
      link.tabIndex = box === centre ? 0 : -1;
      if (box === centre) link.setAttribute('aria-current', 'true');
      for (const event of ['pointerenter', 'focus']) link.addEventListener(event, () => light(box));
      for (const event of ['pointerleave', 'blur']) link.addEventListener(event, () => light(undefined));
      link.addEventListener('keydown', (event) => {
        const next = event.altKey || event.metaKey ? undefined : neighbour(layout, box, event.key);
        if (!next) return;
        event.preventDefault();
        links.get(next)?.focus();
      });
      links.set(box, link);
      sheet.append(link);
    }
    if (column.waiting > 0) {
      const more = button(`${figure(column.waiting)} more`, () => lengthen(column), { class: 'more' });
      sheet.append(at(more, column.x, (column.boxes.at(-1)?.y ?? 0) + BOX.height + 10));
    }
  }
  return { sheet, links };
}
