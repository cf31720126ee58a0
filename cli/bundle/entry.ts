/** What the bundle exports. */
export { COMMANDS } from '../commands/index.js';
export { runCommandLine } from '../commands/run.js';
export { runProcess } from '../process.js';
