/** The analyses of the circuit as it is linearized at its operating point. The engine finds that, and the host does the rest. */
import type { Analysis } from '../../../compiler/netlist/deck.js';
import type { SmallSignalAnalysis } from '../../../compiler/netlist/small-signal-lines.js';
import type { Host } from '../host.js';
import type { PlotOutput } from '../output.js';
import { runAc } from './ac.js';
import { runNoise } from './noise.js';
import { runPoleZero } from './pole-zero.js';
import { runScattering } from './scattering.js';
import { runSensitivity } from './sensitivity.js';
import { runTransfer } from './transfer.js';

export function needsNoise(analysis: Analysis): boolean {
  return analysis.kind === 'noise' || (analysis.kind === 'sp' && analysis.withNoise);
}

export function runSmallSignal(host: Host, analysis: SmallSignalAnalysis, output: PlotOutput): Promise<void> {
  switch (analysis.kind) {
    case 'ac':
      return runAc(host, analysis, output);
    case 'noise':
      return runNoise(host, analysis, output);
    case 'tf':
      return runTransfer(host, analysis, output);
    case 'pz':
      return runPoleZero(host, analysis, output);
    case 'sens':
      return runSensitivity(host, analysis, output);
    case 'sp':
      return runScattering(host, analysis, output);
  }
}
