#!/usr/bin/env node
/** The installed command. It is built as CommonJS, which Node starts sooner than a module. */
import { loadBundle } from './load.js';

void loadBundle(__dirname).entry.runProcess(process.argv.slice(2));
