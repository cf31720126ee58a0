/** Tells a mode that lives in a linear part of the circuit, which no device feeds back into and so none can limit. */
import type { Circuit } from '../../../compiler/circuit/circuit.js';
import { NO_UNKNOWN } from '../../../compiler/circuit/unknowns.js';
import { findEntry } from '../../../compiler/sparse/index.js';
import { Random } from '../../../compiler/support/random.js';
import { minus, modulus } from '../../solver/complex.js';
import type { Linearization } from '../linearize.js';
import { confirmGrowth, type Mode } from './confirm.js';
import { SEED } from './modes.js';

/** As a share of the frequency. */
const UNMOVED = 1e-6;

/** It keeps its frequency when about a siemens is added wherever a device may conduct, even one that is now off. */
export function isUnchecked({ groups }: Circuit, pencil: Linearization, { frequency }: Mode): boolean {
  if (groups.length === 0) return true;
  const { conductances } = pencil;
  const values = conductances.values.slice();
  const random = new Random(SEED);
  for (const { instances, terminals } of groups) {
    for (const instance of instances.keys()) {
      const unknowns = terminals
        .map((column) => column?.[instance] ?? NO_UNKNOWN)
        .filter((each) => each !== NO_UNKNOWN);
      for (const entry of unknowns.flatMap((row) =>
        unknowns.map((column) => findEntry(conductances, row, column)),
      ))
        if (entry >= 0) values[entry] += random.between(0.5, 1.5);
    }
  }
  const start = new Float64Array(conductances.size).map(() => random.between(-1, 1));
  const after = confirmGrowth({ ...pencil, conductances: { ...conductances, values } }, frequency, start);
  return after !== undefined && modulus(minus(after.frequency, frequency)) <= UNMOVED * modulus(frequency);
}
