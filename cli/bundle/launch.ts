#!/usr/bin/env node
/** The installed command. It is built as CommonJS, which Node starts sooner than a module. */
import { setFlagsFromString } from 'node:v8';
import { loadBundle } from './load.js';

const { entry } = loadBundle(__dirname);
// Node 20 has no middle tier, and spends half of a short run's processor time optimizing code that is nearly done.
// This has it wait three times as long. It must follow the loading, since bytecode is tied to V8's flags.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=400000');
void entry.runProcess(process.argv.slice(2));
