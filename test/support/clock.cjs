// Moves the clock of each Node process that preloads this file, so that a test can stand on either side of an age:
//   NODE_OPTIONS='--require /path/to/clock.cjs' CLOCK_OFFSET_MS=86400000 chgctl ...
// Only Date is moved. Timers, the times of files and SQLite's own 'now' stay real.
const offset = Number(process.env.CLOCK_OFFSET_MS ?? 0);
if (!Number.isFinite(offset)) throw new Error(`CLOCK_OFFSET_MS is not a number: ${process.env.CLOCK_OFFSET_MS}`);

const RealDate = Date;
const now = () => RealDate.now() + offset;

// A proxy keeps the one prototype, so that dates which Node itself makes are still instances of Date.
globalThis.Date = new Proxy(RealDate, {
  apply: () => new RealDate(now()).toString(),
  construct: (target, values, newTarget) => Reflect.construct(target, values.length ? values : [now()], newTarget),
  get: (target, key) => (key === 'now' ? now : Reflect.get(target, key)),
});
