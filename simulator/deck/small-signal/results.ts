/** The variables and points of an analysis's own results. */
import type { Complex } from '../../solver/complex.js';
import type { Variable } from '../../waveforms/sink.js';

export function resultVariable(name: string, unit: string): Variable {
  return { name, type: 'voltage', unit };
}

export function complexPoint(values: readonly Complex[]): Float64Array {
  const point = new Float64Array(2 * values.length);
  values.forEach(({ re, im }, at) => ([point[2 * at], point[2 * at + 1]] = [re, im]));
  return point;
}

/** That of an output or a source, by its name. */
export function unitOfQuantity(name: string): 'V' | 'A' {
  return name.startsWith('i') ? 'A' : 'V';
}
