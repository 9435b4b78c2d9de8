import { ChangeError } from '../../base/error';

const DAYS = ['MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT', 'SUN'];
const DAY_NAMES = ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY'];
const [DAY, WEEK] = [24 * 60, 7 * 24 * 60];
const MINUTE = 60_000;

/** Minutes from Monday's midnight. One that ends after Sunday goes on into the next week. */
interface Span {
  start: number;
  length: number;
}

function badWindow(cause: string): ChangeError {
  return new ChangeError(
    'badValue',
    `WINDOW cannot be read: ${cause}.`,
    "Give days and then times, as in --window 'MON-FRI 18:00-06:00 SAT,SUN 00:00-24:00'",
  );
}

function daysOf(word: string): number[] {
  const [first = -1, last = first, more] = word
    .split('-')
    .map((name) => DAY_NAMES.findIndex((day) => name.length >= 3 && day.startsWith(name)));
  if (first < 0 || last < 0 || more !== undefined) throw badWindow(`'${word.slice(0, 40)}' is neither days nor times`);
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, index) => (first + index) % 7);
}

function timesOf(word: string): Span | undefined {
  const numbers = /^(\d\d?):([0-5]\d)-(\d\d?):([0-5]\d)$/.exec(word)?.slice(1).map(Number);
  if (!numbers) return undefined;
  const [fromHour = 0, fromMinute = 0, toHour = 0, toMinute = 0] = numbers;
  const [start, end] = [fromHour * 60 + fromMinute, toHour * 60 + toMinute];
  if (start >= DAY || end > DAY) throw badWindow(`${word} has an hour that no day has`);
  if (start === end) throw badWindow(`${word} ends as it begins`);
  return { start, length: end > start ? end - start : end + DAY - start };
}

/** Times belong to the days before them, or to every day. Times that pass midnight end on the next day. */
function spansOf(window: string): Span[] {
  const spans: Span[] = [];
  let [days, timed] = [[0, 1, 2, 3, 4, 5, 6], true];
  for (const word of window
    .toUpperCase()
    .replace(/\s*-\s*/g, '-')
    .split(/[\s,]+/)
    .filter(Boolean)) {
    const times = timesOf(word);
    if (times) spans.push(...days.map((day) => ({ ...times, start: day * DAY + times.start })));
    else days = [...(timed ? [] : days), ...daysOf(word)];
    timed = times !== undefined;
  }
  if (!timed) throw badWindow('its last days have no times');
  return spans;
}

function clockIn(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en-US', {
    timeZone,
    weekday: 'short',
    hour: 'numeric',
    minute: 'numeric',
    hourCycle: 'h23',
  });
  return (time) => {
    const {
      weekday = '',
      hour,
      minute,
    } = Object.fromEntries(format.formatToParts(time).map(({ type, value }) => [type, value]));
    return DAYS.indexOf(weekday.toUpperCase()) * DAY + Number(hour) * 60 + Number(minute);
  };
}

/** Refuses a window that cannot be read, and returns it as it is kept. */
export function checkedWindow(window: string): string {
  if (spansOf(window).length === 0 && window.trim() !== '') throw badWindow('it has no times');
  return window.toUpperCase().replace(/\s+/g, ' ').trim();
}

/** Without a name, this process's zone. */
export function checkedTimeZone(timeZone?: string): string {
  // Where TZ is empty or spells out its own rules, the process's zone has no name that can be used again.
  const name = timeZone ?? (new Intl.DateTimeFormat().resolvedOptions().timeZone || 'Etc/Unknown');
  try {
    const { timeZone: known } = new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions();
    // Intl answers with some zones' former names.
    return known.toUpperCase() === name.toUpperCase() ? known : name;
  } catch {
    throw new ChangeError(
      'badValue',
      timeZone === undefined ? 'Your own time zone has no name.' : `There is no time zone ${timeZone}.`,
      'Name one, as in --timezone UTC or --timezone Europe/Zurich',
    );
  }
}

/** The first moment, from `time` on, at which the window is open. The empty window always is. */
export function nextOpening(window: string, timeZone: string, time: number): number {
  const spans = spansOf(window);
  if (spans.length === 0) return time;
  const clock = clockIn(timeZone);
  const waitAt = (minute: number): number =>
    Math.min(
      ...spans.map(({ start, length }) =>
        (minute - start + WEEK) % WEEK < length ? 0 : (start - minute + WEEK) % WEEK,
      ),
    );
  // In short steps, since the clocks may be put forward or back on the way.
  for (let at = time; ;) {
    const wait = waitAt(clock(at));
    if (wait === 0) return at;
    at = (Math.floor(at / MINUTE) + Math.min(wait, 30 - (Math.floor(at / MINUTE) % 30))) * MINUTE;
  }
}
