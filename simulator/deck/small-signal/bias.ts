/** Finds the operating point, and linearizes the circuit there. */
import { findEntry } from '../../../compiler/sparse/index.js';
import type { Host } from '../host.js';
import { linearize, type Linearization } from '../linearize.js';
import { acceptPoint, enterMoment } from '../moments.js';
import { findOperatingPoint } from '../sweeps.js';

/** What the models are told is running. */
export type Regime = 'dc' | 'ac' | 'noise';

/** The Jacobians of the operating point's own equations. */
export async function steadyPencil(host: Host, regime: Regime): Promise<Linearization> {
  enterMoment(host, `${regime}Start`);
  await findOperatingPoint(host);
  return linearize(host);
}

/** Those that a small signal meets, once the operating point is found. */
export async function signalPencil(host: Host, regime: Regime): Promise<Linearization> {
  const { circuit } = host.simulation;
  acceptPoint(host, `${regime}Sweep`);
  for (const { flux } of circuit.fluxLoops) host.rows.hold[flux] = 0;
  const pencil = await linearize(host);
  const { rows, columns, values } = circuit.acConductances;
  values.forEach(
    (value, at) =>
      (pencil.conductances.values[findEntry(pencil.conductances, rows[at], columns[at])] += value),
  );
  return pencil;
}

export async function biasedPencil(host: Host, regime: Regime): Promise<Linearization> {
  enterMoment(host, `${regime}Start`);
  await findOperatingPoint(host);
  return signalPencil(host, regime);
}
