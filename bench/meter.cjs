// Preloaded into a command, to print its peak memory in KiB as the last line.
if (process.getBuiltinModule('node:worker_threads').isMainThread)
  process.on('exit', () => console.log(process.resourceUsage().maxRSS));
