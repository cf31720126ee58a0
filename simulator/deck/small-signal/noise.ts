/** `.noise`: at each frequency, one solve with the transposed matrix gives the output's response to every source. */
import type { Analysis } from '../../../compiler/netlist/deck.js';
import { modulus } from '../../solver/complex.js';
import type { Variable } from '../../waveforms/sink.js';
import type { Host } from '../host.js';
import { FREQUENCY, type PlotOutput } from '../output.js';
import { biasedPencil } from './bias.js';
import { frequenciesOf, sweepFrequencies } from './frequencies.js';
import { densityAt, noiseSourcesOf, type NoiseSource } from './noise-sources.js';
import { unitOfQuantity } from './results.js';
import { adjointSolverOf, driveOf, phasorsOf, sourceNamed, weightedSum, weightsOf } from './system.js';

/** The sources of each device, and those of each name in it, under `q1` and `q1_rb`. */
function sharesOf(sources: readonly NoiseSource[]): Map<string, number[]> {
  const shares = new Map<string, number[]>();
  sources.forEach(({ owner, name }, index) => {
    for (const key of [owner, `${owner}_${name}`])
      if (!shares.get(key)?.push(index)) shares.set(key, [index]);
  });
  return shares;
}

/** Between two frequencies a density is taken to follow a power law, which is exact for white and flicker noise. */
function areaBetween(low: number, high: number, atLow: number, atHigh: number): number {
  if (!(atLow > 0 && atHigh > 0 && atLow + atHigh < Infinity)) return ((high - low) * (atLow + atHigh)) / 2;
  const growth = Math.log((high * atHigh) / (low * atLow));
  return low * atLow * Math.log(high / low) * (growth === 0 ? 1 : Math.expm1(growth) / growth);
}

/** The power of each source at the output, or referred to the input. */
class Powers {
  densities: number[] = [];
  readonly totals: number[] = [];
  private frequency = NaN;

  add(frequency: number, densities: number[]): void {
    densities.forEach((density, at) => {
      const area =
        this.frequency < frequency ? areaBetween(this.frequency, frequency, this.densities[at], density) : 0;
      this.totals[at] = (this.totals[at] ?? 0) + area;
    });
    [this.frequency, this.densities] = [frequency, densities];
  }
}

function noiseVariable(name: string, unit: 'V' | 'A', isDensity: boolean, isSquared: boolean): Variable {
  const quantity = unit === 'V' ? 'voltage' : 'current';
  if (isDensity)
    return { name, type: `${quantity}-density`, unit: isSquared ? `${unit}²/Hz` : `${unit}/√Hz` };
  return isSquared ? { name, type: 'notype', unit: `${unit}²` } : { name, type: quantity, unit };
}

export async function runNoise(
  host: Host,
  analysis: Extract<Analysis, { kind: 'noise' }>,
  output: PlotOutput,
): Promise<void> {
  const { circuit } = host.simulation;
  const { place, summary } = analysis;
  const drive = driveOf(sourceNamed(circuit, analysis.source, place));
  const sensed = phasorsOf(circuit, weightsOf(circuit, analysis.output, place));
  const solve = adjointSolverOf(host, await biasedPencil(host, 'noise'));
  const sources = noiseSourcesOf(host);

  const { sqrnoise = false } = circuit.deck.options;
  const [inputUnit, outputUnit] = [analysis.source, analysis.output.text].map(unitOfQuantity);
  const [all, shares] = [[...sources.keys()], summary ? [...sharesOf(sources)] : []];
  const sumOf = (powers: readonly number[], members: readonly number[]): number => {
    const power = members.reduce((sum, member) => sum + powers[member], 0);
    return sqrnoise ? power : Math.sqrt(power);
  };
  const [atOutput, atInput] = [new Powers(), new Powers()];
  output.begin({
    analysis,
    complex: false,
    variables: [
      FREQUENCY,
      noiseVariable('onoise_spectrum', outputUnit, true, sqrnoise),
      noiseVariable('inoise_spectrum', inputUnit, true, sqrnoise),
      ...shares.map(([name]) => noiseVariable(`onoise_${name}`, outputUnit, true, sqrnoise)),
    ],
  });
  const frequencies = frequenciesOf(analysis, false);
  await sweepFrequencies(host, frequencies, output, (frequency, index) => {
    const responses = solve(frequency, sensed);
    const gain = modulus(weightedSum(responses, drive));
    if (gain === 0)
      host.warn(`${analysis.source} does not reach the output, so the input noise is not finite`, place);
    const powers = sources.map(
      (each) => densityAt(each, frequency) * modulus(weightedSum(responses, each.rows)) ** 2,
    );
    atOutput.add(frequency, powers);
    atInput.add(
      frequency,
      powers.map((power) => power && power / gain ** 2),
    );
    if (index % (summary ?? 1) > 0) return;
    const ofShares = shares.map(([, members]) => sumOf(powers, members));
    output.point(
      Float64Array.from([frequency, sumOf(powers, all), sumOf(atInput.densities, all), ...ofShares]),
    );
  });
  if (analysis.start === analysis.stop) return;
  if (frequencies.length === 1)
    return host.warn('this sweep has one frequency, so it gives no total noise', place);

  const totals = [['', all] as const, ...shares.map(([name, members]) => [`_${name}`, members] as const)];
  const variables = totals.flatMap(([suffix]) => [
    noiseVariable(`onoise_total${suffix}`, outputUnit, false, sqrnoise),
    noiseVariable(`inoise_total${suffix}`, inputUnit, false, sqrnoise),
  ]);
  output.begin({ analysis, complex: false, variables });
  output.point(
    Float64Array.from(
      totals.flatMap(([, members]) => [sumOf(atOutput.totals, members), sumOf(atInput.totals, members)]),
    ),
  );
}
