#!/usr/bin/env node
const path = require('node:path');

const root = path.join(__dirname, '..');

require('../dist/cli.js')
  .run(process.argv.slice(2), root)
  .then((status) => (process.exitCode = status));
