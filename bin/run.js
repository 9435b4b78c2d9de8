#!/usr/bin/env node
const path = require('node:path');
const { loadBundle } = require('./load-bundle.js');

const root = path.join(__dirname, '..');
const { bundle, saveCache } = loadBundle(path.join(root, 'dist'));

bundle.run(process.argv.slice(2), root).then((status) => {
  process.exitCode = status;
  saveCache();
});
