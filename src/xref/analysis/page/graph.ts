import { draw } from './drawing';
import { button, counted, element } from './elements';
import { BOX, layOut, type Box, type Column, type Extent } from './layout';
import type { Item, Reach, Way } from './model';

const HINT = 'Each arrow reads “uses”. Point at an object to trace it, or choose it to go there.';
const STEPS = [1, 2, 3, 4, 6, 10, 20];
const LENGTHEN_BY = 24;

/** Kept from one object to the next. */
let chosenSteps = 3;

function panByDragging(view: HTMLElement): void {
  view.addEventListener('pointerdown', (event) => {
    const onBackground = event.target instanceof Element && !event.target.closest('a, button');
    const onScrollBar =
      event.target === view && (event.offsetX > view.clientWidth || event.offsetY > view.clientHeight);
    if (event.pointerType === 'mouse' && onBackground && !onScrollBar) view.setPointerCapture(event.pointerId);
  });
  view.addEventListener('pointermove', ({ pointerId, movementX, movementY }) => {
    if (view.hasPointerCapture(pointerId)) view.scrollBy(-movementX, -movementY);
  });
}

/** The graph round one object, with its controls. `settle` must be called once it is on the page. */
export function graphOf(item: Item, reaches: Record<Way, Reach>): { graph: HTMLElement; settle: () => void } {
  const extent: Extent = { steps: chosenSteps, lengths: new Map() };
  const view = element('div', { class: 'view', tabindex: '-1' });
  const status = element('p', { role: 'status' });
  let scale = 1;
  let hint = HINT;
  panByDragging(view);

  const point = (box: Box | undefined): void => {
    const { user, used, usage, where } = box?.via?.reference ?? {};
    status.textContent = user && used ? `${user.object} uses ${used.object} · ${usage} · ${where}` : hint;
  };
  const lengthen = ({ place, boxes }: Column): void => {
    extent.lengths.set(place, boxes.length + LENGTHEN_BY);
    const old = new Set(boxes.map((box) => box.item));
    redraw((columns) => columns.find((each) => each.place === place)?.boxes.find((box) => !old.has(box.item)))?.focus();
  };
  /** Brings a box to the middle of the view, and returns its link. */
  const redraw = (choose?: (columns: Column[]) => Box | undefined): HTMLElement | undefined => {
    const layout = layOut(item, reaches, extent);
    const { sheet, links } = draw(layout, { point, lengthen });
    sheet.style.zoom = String(scale);
    view.replaceChildren(sheet);
    const further = [...reaches.uses.steps.values(), ...reaches.usedBy.steps.values()].filter(
      (step) => step > extent.steps,
    );
    hint =
      further.length === 0
        ? HINT
        : `Not drawn: ${counted(further.length, 'object')} beyond step ${extent.steps}. The table has them.`;
    point(undefined);
    const box = choose?.(layout.columns) ?? layout.centre;
    view.scrollTo(
      (box.x + BOX.width / 2) * scale - view.clientWidth / 2,
      (box.y + BOX.height / 2) * scale - view.clientHeight / 2,
    );
    return links.get(box);
  };
  const zoomTo = (wanted: number): void => {
    const [across, down] = [view.clientWidth / 2, view.clientHeight / 2];
    const [x, y] = [(view.scrollLeft + across) / scale, (view.scrollTop + down) / scale];
    scale = Math.min(Math.max(wanted, 0.3), 1.6);
    view.querySelector<HTMLElement>('.sheet')?.style.setProperty('zoom', String(scale));
    view.scrollTo(x * scale - across, y * scale - down);
  };
  const fit = (least: number): void => {
    const { width, height } = layOut(item, reaches, extent);
    zoomTo(Math.max(least, Math.min(1, (view.offsetWidth - 2) / width, (view.offsetHeight - 2) / height)));
    redraw();
  };

  const steps = element('select', {}, ...STEPS.map((each) => element('option', {}, String(each))));
  steps.value = String(chosenSteps);
  steps.addEventListener('change', () => {
    extent.steps = chosenSteps = Number(steps.value);
    redraw();
  });
  const controls = element(
    'div',
    { class: 'controls' },
    status,
    element('label', {}, 'Steps ', steps),
    button('−', () => zoomTo(scale / 1.25), { 'aria-label': 'Zoom out' }),
    button('+', () => zoomTo(scale * 1.25), { 'aria-label': 'Zoom in' }),
    button('Fit', () => fit(0)),
  );
  return {
    graph: element('section', { class: 'graph', 'aria-label': 'Graph' }, view, controls),
    settle: () => fit(0.75),
  };
}
