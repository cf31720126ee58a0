import type { FrequencySweep } from '../../../compiler/netlist/deck.js';
import type { Host } from '../host.js';
import type { Output } from '../output.js';

/** As in ngspice, `.ac` and `.sp` widen the steps of a sweep by decades to end at the stop, and nothing else does. */
export function frequenciesOf({ spacing, points, start, stop }: FrequencySweep, mayWiden: boolean): number[] {
  if (spacing === 'lin') {
    return Array.from(
      { length: points },
      (_, index) => start + ((stop - start) * index) / Math.max(points - 1, 1),
    );
  }
  const [base, logarithm] = spacing === 'dec' ? [10, Math.log10] : [2, Math.log2];
  const span = points * logarithm(stop / start);
  const whole = Math.floor(span + 1e-9);
  const widens = mayWiden && spacing === 'dec' && span - whole > 1e-9;
  const steps = widens ? Math.max(whole, 1) : whole;
  const width = widens ? span / steps : 1;
  return Array.from({ length: steps + 1 }, (_, index) => start * base ** ((index * width) / points));
}

export async function sweepFrequencies(
  host: Host,
  frequencies: readonly number[],
  output: Output,
  visit: (frequency: number, index: number) => void,
): Promise<void> {
  for (const [index, frequency] of frequencies.entries()) {
    await host.breathe();
    visit(frequency, index);
    output.progress((index + 1) / frequencies.length);
  }
}
