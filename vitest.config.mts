import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The tests spend their time in child processes, so the runner needs no core of its own.
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: '100%',
    testTimeout: process.env.EVERY_FAULT ? 0 : 240_000,
    hookTimeout: 120_000,
  },
});
