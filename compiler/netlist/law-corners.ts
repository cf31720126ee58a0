/** Finds the times at which a behavioural source bends or jumps by the clock alone, as `pwl(time, ...)` does. */
import type { LawStep } from './law.js';

/** A value that is `slope · time + offset`, at least between two corners. */
type Ramp = readonly [slope: number, offset: number];

const COMPARISONS = ['<', '<=', '>', '>=', 'min', 'max'];

function rampOf(name: string, [a, b]: readonly Ramp[]): Ramp | undefined {
  if (name === '+') return [a[0] + b[0], a[1] + b[1]];
  if (name === '-') return [a[0] - b[0], a[1] - b[1]];
  if (name === '*' && a[0] * b[0] === 0) return [a[0] * b[1] + b[0] * a[1], a[1] * b[1]];
  if (name === '/' && b[0] === 0) return [a[0] / b[1], a[1] / b[1]];
  if ((name === 'min' || name === 'max') && a[0] * b[0] === 0) return a[0] === 0 ? b : a;
  return undefined;
}

/** After time zero, and rising. Some may be no corners, which costs only a time point. */
export function cornersOf(law: readonly LawStep[]): number[] {
  const ramps: (Ramp | undefined)[] = [];
  const corners = new Set<number>();
  law.forEach((step, at) => {
    if (step.kind === 'time') ramps[at] = [1, 0];
    if (step.kind === 'number') ramps[at] = [0, step.value];
    if (step.kind !== 'call') return;
    const operands = step.operands.map((operand) => ramps[operand]);
    if (!operands.every((ramp) => ramp !== undefined)) return;
    const [a, b = [0, 0]] = operands;
    if (step.name === 'abs' || COMPARISONS.includes(step.name)) corners.add((b[1] - a[1]) / (a[0] - b[0]));
    ramps[at] = rampOf(step.name, operands);
  });
  return [...corners].filter((time) => time > 0 && time < Infinity).sort((a, b) => a - b);
}
