/** `tune` on a matrix. */
import { warnIfSingular } from '../../compiler/sparse/index.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { faultOf } from '../../emulator/mesh/emulate-matrix.js';
import { tuneMatrix } from '../../explore/tune/matrix.js';
import type { TuneFlags } from '../shared/flags/commands.js';
import type { Output } from '../shared/output.js';
import { withProgress } from '../shared/progress.js';
import { reportTuning, requireNewMachineFile, noteFewerPes, noteUnstated } from '../shared/tune-reports.js';
import { matrixOf } from './program.js';
import { describeMapping, describeMeshRun } from './reports.js';

export async function tuneMesh(flags: TuneFlags, output: Output): Promise<void> {
  requireNewMachineFile(flags);
  const { matrix, options } = matrixOf(flags, output);
  const result = await withProgress(output, 'Tuning', (onProgress) =>
    tuneMatrix(matrix, { ...options, lutShare: flags['lut-share'], onProgress }),
  );
  warnIfSingular(matrix, output.report);
  noteFewerPes(flags, result.usedPes, output);
  noteUnstated(flags, output);
  const rhs = flags.rhs ?? (matrix.rhs ? "the file's own" : 'the row sums');
  await reportTuning(flags, output, result, {
    describe: () => [describeMapping(result), ...describeMeshRun(result, rhs)],
    check() {
      const faulty = result.front.find(faultOf);
      if (faulty) throw new CheckFailure(`on ${faulty.pes} PEs, ${faultOf(faulty)}`);
    },
  });
}
