const written = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d?)[:.](\d\d)(?:[:.](\d\d)(\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** An ISO date, with or without a time, in UTC. Without a zone it is local. A bare date is its start, or its end. */
export function readTime(text: string, edge: 'start' | 'end' = 'start'): string | undefined {
  const [, year, month, day, hour, minute = '00', second = '00', fraction = '', zone = ''] =
    written.exec(text.trim()) ?? [];
  const date = `${year}-${month}-${day}`;
  const clock = `${(hour ?? (edge === 'end' ? '24' : '00')).padStart(2, '0')}:${minute}:${second}${fraction}`;
  const [time, midnight] = [new Date(`${date}T${clock}${zone.toUpperCase()}`), new Date(date)];
  // The 30th of February would roll over into March.
  const real = !Number.isNaN(time.getTime()) && midnight.toISOString().startsWith(date);
  return real ? time.toISOString() : undefined;
}

/** For a record that is read in other places. */
export function universalTime(time: string): string {
  return `${time.slice(0, 19).replace('T', ' ')} UTC`;
}

/** In the reader's time zone, to the second. */
export function localTime(time: string | null): string {
  if (time === null) return '';
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace('T', ' ');
}
