/** The analyses, and how their lines are written. A `.control` block writes them without the dot. */
import { faultAt, type Field } from '../spice/fields.js';
import type { Analysis } from './deck.js';

const SWEEP = 'dec|oct|lin POINTS START STOP';

export const USAGE: Readonly<Record<Analysis['kind'], string>> = {
  op: '.op',
  dc: '.dc SOURCE START STOP STEP [SOURCE START STOP STEP]',
  tran: '.tran STEP STOP [START [MAXSTEP]] [uic]',
  ac: `.ac ${SWEEP}`,
  noise: `.noise OUTPUT SOURCE ${SWEEP} [POINTS_PER_SUMMARY]`,
  tf: '.tf OUTPUT SOURCE',
  pz: '.pz IN+ IN- OUT+ OUT- vol|cur pol|zer|pz',
  sens: `.sens OUTPUT [dc | ac ${SWEEP}]`,
  sp: `.sp ${SWEEP} [0|1]`,
};

/** Those whose plots hold the circuit's own voltages and currents, and nothing else. */
const WAVEFORM_KINDS = ['op', 'dc', 'tran', 'ac'] as const;
export type WaveformAnalysis = Extract<Analysis, { kind: (typeof WAVEFORM_KINDS)[number] }>;

export function isAnalysisKind(word: string): word is Analysis['kind'] {
  return Object.hasOwn(USAGE, word);
}

export function givesWaveforms(kind: string): boolean {
  return WAVEFORM_KINDS.some((each) => each === kind);
}

export function isWaveformAnalysis(analysis: Analysis): analysis is WaveformAnalysis {
  return givesWaveforms(analysis.kind);
}

export function limitAnalysis(head: Field, count: number, most: number, what: string): void {
  if (count <= most) return;
  const message = `this ${head.word.replace('.', '')} analysis takes ${count.toPrecision(3)} ${what}, and the limit is ${most}`;
  throw faultAt(head, message, 'check the scales of its values: m is 1e-3, and meg is 1e6');
}
