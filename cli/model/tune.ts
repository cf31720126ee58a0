/** `tune` on a model. */
import { tuneModel } from '../../explore/tune/model.js';
import { baselineOptionsOf } from '../shared/flags/baseline.js';
import type { TuneFlags } from '../shared/flags/commands.js';
import { mappingOptionsOf } from '../shared/machine.js';
import type { Output } from '../shared/output.js';
import { withProgress } from '../shared/progress.js';
import { reportTuning, requireNewMachineFile, noteFewerPes, noteUnstated } from '../shared/tune-reports.js';
import { deviceOf } from './program.js';
import { describeEmulation, describeOperations, describeSchedule, requireSound } from './reports.js';

export async function tuneArray(flags: TuneFlags, output: Output): Promise<void> {
  requireNewMachineFile(flags);
  const options = { ...mappingOptionsOf(flags), ...baselineOptionsOf(flags), devices: flags.devices };
  const device = deviceOf(flags, output);
  const result = await withProgress(output, 'Tuning', (onProgress) =>
    tuneModel(device, { ...options, lutShare: flags['lut-share'], onProgress }),
  );
  noteFewerPes(flags, result.usedPes, output);
  noteUnstated(flags, output);
  await reportTuning(flags, output, result, {
    describe: () => [
      describeOperations(result),
      describeSchedule(result),
      describeEmulation(result, result.clockMHz),
    ],
    check: () => result.front.forEach(requireSound),
  });
}
