import { defineConfig } from 'vitest/config';

/** `npm run test:quick` leaves these out. Most run an outside tool or search many machines, and the others mock a module. */
const SLOW = [
  'cli/{array-commands,back-ends,chip-commands,deck-folder,matrix-commands,parts,readme,sweep,tune,tune-deck}',
  'compiler/codegen/{c,openmp}',
  'compiler/models/cache',
  'cli/timing',
  'docs/snippets',
  'emulator/chip/{corruption,overlap}',
  'explore/report/browser',
  'explore/sweep/{run,sizes}',
  'explore/tune/{deck,matrix}',
  'models/{bsim3,bsim3-versions,bsim4,classic,classic-properties,mos2,mos6,noise,unified,vbic,vdmos}',
  'readers/mutations',
  'rtl/{array/export,dram/clients,dram/timing,generator/project,chip/whole-chip,chip/streaming-chip,mesh/export,mesh/synthesis,tools/synthesize,tools/simulate,tools/timing,units}',
  'simulator/native/baseline',
  'stored/interface',
];

export default defineConfig(({ mode }) => ({
  // The time-outs only catch hangs; speed is the benchmarks' business.
  test: {
    env: { SPICESQ_CACHE: 'off' },
    include: ['test/**/*.test.ts'],
    exclude: mode === 'quick' ? SLOW.map((files) => `test/${files}.test.ts`) : [],
    // Loading and warming up the source once for all files halves the quick run.
    isolate: mode !== 'quick',
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
