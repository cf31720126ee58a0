/** T lines: lossless transmission lines. */
import { faultAt, type Field } from '../../spice/fields.js';
import { nodesOf, requireFields, type Instance } from '../instance.js';
import { baseOf, type ElementBase } from './common/base.js';
import { namedValues } from './common/named-values.js';
import { noBranch, none, type ElementKind } from './kind.js';
import { stampChain } from './lines/chain.js';
import { waveSection } from './lines/wave-section.js';
import { endsOf, pathsOf } from './lines/wiring.js';

export interface TransmissionLine extends ElementBase {
  readonly kind: 'transmissionLine';
  readonly ohms: number;
  readonly seconds: number;
}

const USAGE = 'Tname NODE NODE NODE NODE z0=OHMS td=SECONDS, or f=HERTZ [nl=WAVELENGTHS] for td';
const NAMES = ['z0', 'zo', 'td', 'f', 'nl', 'm'];
const QUARTER_WAVE = 0.25;

function read(fields: readonly Field[], instance: Instance): TransmissionLine {
  const [head] = fields;
  requireFields(fields, 4, USAGE);
  const rest = fields.slice(5);
  const unknown = rest.find(({ name }) => name && !NAMES.includes(name));
  if (unknown)
    throw faultAt(unknown, `${unknown.name} is not supported on a transmission line`, `write ${USAGE}`);
  const given = namedValues(rest, instance, { accepted: NAMES, owner: 'a transmission line', usage: USAGE });
  const ohms = given.z0 ?? given.zo ?? NaN;
  const seconds = given.td ?? (given.nl ?? QUARTER_WAVE) / (given.f ?? NaN);
  if (![ohms, seconds].every((value) => value > 0 && value < Infinity))
    throw faultAt(head, `${head.word} needs an impedance and a delay above zero`, `write ${USAGE}`);
  const nodes = nodesOf(instance, fields.slice(1, 5));
  return { kind: 'transmissionLine', ...baseOf(head, instance, nodes, given.m), ohms, seconds };
}

export const transmissionLine: ElementKind<TransmissionLine> = {
  letters: 't',
  read,
  branch: noBranch,
  dcPaths: pathsOf,
  ties: endsOf,
  references: none,
  stamp(line, equations) {
    const mode = { ohms: line.ohms, seconds: line.seconds, seriesLoss: 0, shuntLoss: 0 };
    stampChain(line, [[1]], [waveSection([mode])], equations);
  },
};
