/** The command line as a process: its streams and its exit code. */
import { COMMANDS } from './commands/index.js';
import { runCommandLine } from './commands/run.js';
import { EXIT_CODES } from './shared/messages.js';

export async function runProcess(words: readonly string[]): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      // A reader such as `head` may leave early; the exit code still tells how the command went.
      if (error.code === 'EPIPE') return;
      if (stream === process.stdout)
        process.stderr.write(`spicesq: error: cannot write the result: ${error.message}\n`);
      process.exit(EXIT_CODES.badInput);
    });
  }
  process.exitCode = await runCommandLine(COMMANDS, words, process);
}
