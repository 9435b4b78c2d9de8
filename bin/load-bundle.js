// Compiling the bundle would be a third of every start, so V8's compiled form of it is kept.
// Node has its own compile cache only from version 22.
const fs = require('node:fs');
const { createRequire, wrap } = require('node:module');
const path = require('node:path');
const vm = require('node:vm');

function attempt(work) {
  try {
    return work();
  } catch {
    // The cache only saves time.
    return undefined;
  }
}

/** Beside the bundle, or else, where another user installed that, in the user's own cache folder. */
function cacheFiles(dist) {
  const name = `${fs.readFileSync(path.join(dist, 'cli.digest'), 'utf8').slice(0, 16)}-${process.version}-${process.arch}.cache`;
  const own = process.env.XDG_CACHE_HOME || (process.env.HOME && path.join(process.env.HOME, '.cache'));
  return [path.join(dist, name), ...(own ? [path.join(own, 'chgctl', name)] : [])];
}

function writeWhole(file, bytes) {
  const partial = `${file}.${process.pid}`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  try {
    fs.writeFileSync(partial, bytes, { flush: true });
    fs.renameSync(partial, file);
  } finally {
    fs.rmSync(partial, { force: true });
  }
  return true;
}

exports.loadBundle = (dist) => {
  const file = path.join(dist, 'cli.js');
  if (!fs.existsSync(file)) {
    console.error(`chgctl is not built. Run npm run setup in ${path.dirname(dist)}`);
    process.exit(1);
  }
  const caches = cacheFiles(dist);
  const cachedData = attempt(() => fs.readFileSync(caches.find((cache) => fs.existsSync(cache))));
  const script = new vm.Script(wrap(fs.readFileSync(file, 'latin1')), { filename: file, cachedData });
  const loaded = { exports: {} };
  script.runInThisContext()(loaded.exports, createRequire(file), loaded, file, dist);
  return {
    bundle: loaded.exports,
    // After the run, so that it holds the functions which a run needs.
    saveCache: () => cachedData ?? caches.some((cache) => attempt(() => writeWhole(cache, script.createCachedData()))),
  };
};
