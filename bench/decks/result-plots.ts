/** How far the results of `.pz`, `.noise`, `.tf`, `.sens` and `.sp` lie from ngspice's. */
import { complex, minus, modulus, type Complex } from '../../simulator/solver/complex.js';
import { PLOT_NAMES, plotName } from '../../simulator/waveforms/sink.js';
import type { RawPlot } from './rawfile.js';

export interface ResultDeviation {
  readonly vector: string;
  /** The largest at any point, as a share of the reference. */
  readonly error: number;
}

type Vectors = ReadonlyMap<string, readonly Complex[]>;

/** For each plot: its own vectors, and among them those that are measured against the largest of a family. */
const RESULTS = new Map<string, { readonly own: RegExp; readonly family?: RegExp }>([
  [PLOT_NAMES.pz, { own: /^(pole|zero)\(/ }],
  [PLOT_NAMES.noise, { own: /^[io]noise_|^frequency$/, family: /^[io]noise/ }],
  [plotName('noise', false), { own: /^[io]noise_/, family: /^[io]noise/ }],
  [PLOT_NAMES.tf, { own: /./ }],
  [PLOT_NAMES.sens, { own: /./ }],
  [PLOT_NAMES.sp, { own: /^((c?y|s|z)_\d+_\d+|nf|nfmin|rn|sopt|frequency)$/, family: /^(c?y|s|z)_/ }],
]);

export function holdsResults({ name }: RawPlot): boolean {
  return RESULTS.has(name);
}

/** ngspice joins the names of a BSIM device's noise with dots, and all others with underscores. */
function vectorsOf({ variables, complex: isComplex, points, words }: RawPlot): Vectors {
  const width = isComplex ? 2 : 1;
  return new Map(
    variables.map((name, index) => [
      name.replace(/^[vi]\((.*)\)$/, '$1').replaceAll('.', '_'),
      Array.from({ length: points }, (_, point) => {
        const at = (point * variables.length + index) * width;
        return complex(words[at], isComplex && name !== 'frequency' ? words[at + 1] : 0);
      }),
    ]),
  );
}

function shareOf(ours: Complex, reference: Complex, scale: number): number {
  const distance = modulus(minus(ours, reference));
  return distance === 0 ? 0 : distance / scale || Infinity;
}

/** The order of roots means nothing, so each of the reference's takes the nearest of ours that is left. */
function rootDeviations(ours: Vectors, reference: Vectors): ResultDeviation[] {
  const slowest = Math.min(...Array.from(reference.values(), ([root]) => modulus(root) || Infinity));
  return ['pole', 'zero'].flatMap((kind) => {
    const [own, other] = [ours, reference].map((vectors) =>
      [...vectors].filter(([name]) => name.startsWith(`${kind}(`)),
    );
    if (own.length !== other.length) throw new Error(`${own.length} ${kind}s against ${other.length}`);
    return other.map(([vector, [root]]) => {
      const errors = own.map(([, [each]]) => shareOf(each, root, modulus(root) || slowest));
      const error = Math.min(...errors);
      own.splice(errors.indexOf(error), 1);
      return { vector, error };
    });
  });
}

/** A vector that we lack counts as zero. A point at which the reference is no number says nothing. */
function vectorDeviations(ours: Vectors, reference: Vectors, family: RegExp | undefined): ResultDeviation[] {
  return Array.from(reference, ([vector, values]) => {
    const prefix = family?.exec(vector)?.[0];
    const kin = prefix
      ? [...reference].flatMap(([name, each]) => (name.startsWith(prefix) ? [each] : []))
      : [values];
    const errors = values.map((value, point) => {
      if (Number.isNaN(modulus(value))) return 0;
      const scale = Math.max(...kin.map((each) => modulus(each[point]) || 0));
      return shareOf(ours.get(vector)?.[point] ?? complex(0), value, scale);
    });
    return { vector, error: errors.reduce((most, error) => Math.max(most, error), 0) };
  });
}

/** For each vector but those that a script has `assigned`. Throws where the plots cannot be compared. */
export function resultDeviations(
  ours: RawPlot,
  reference: RawPlot,
  assigned: readonly string[] = [],
): ResultDeviation[] {
  if (ours.points !== reference.points) throw new Error(`${ours.points} points against ${reference.points}`);
  const { own, family } = RESULTS.get(reference.name) ?? {};
  const wanted = new Map(
    [...vectorsOf(reference)].filter(([name]) => own?.test(name) && !assigned.includes(name)),
  );
  if (wanted.size === 0) throw new Error('the reference has no results');
  return reference.name === PLOT_NAMES.pz
    ? rootDeviations(vectorsOf(ours), wanted)
    : vectorDeviations(vectorsOf(ours), wanted, family);
}

export function worstResult(
  ours: RawPlot,
  reference: RawPlot,
  assigned?: readonly string[],
): ResultDeviation {
  return resultDeviations(ours, reference, assigned).reduce((worst, each) =>
    each.error > worst.error ? each : worst,
  );
}
