/** `.options` and `.temp`, and the caller's overrides of both. */
import { refuseDecimalCommas, warnOfDecimalCommas } from '../spice/decimal-commas.js';
import type { Scope } from '../spice/expressions/scope.js';
import { faultAt, looksLikeNumber, numberOf, placeOf, splitFields } from '../spice/fields.js';
import { requireSpiceNumber } from '../spice/numbers.js';
import type { Statement } from '../spice/statements.js';
import { InputError, type Place, type Warn } from '../support/diagnostics.js';
import { nearNames } from '../support/near-names.js';
import { changesCircuit, passOverOption } from './unused.js';

/** SPICE's names, with ngspice's defaults filled in. */
export interface SimulationOptions {
  readonly reltol: number;
  readonly abstol: number;
  readonly vntol: number;
  readonly chgtol: number;
  readonly trtol: number;
  readonly gmin: number;
  /** Newton iterations for an operating point, a point of a sweep, and a time point. */
  readonly itl1: number;
  readonly itl2: number;
  readonly itl4: number;
  readonly method: 'trap' | 'gear';
  /** 1 is backward Euler. */
  readonly maxord: 1 | 2;
  /** In degrees Celsius. The reader puts it on every card that takes it and gives none. */
  readonly tnom: number;
  /** The terms of a Fourier series, the mean among them, where the deck gives a number. */
  readonly nfreqs?: number;
  /** Present if noise is given as a power, and not as its root. */
  readonly sqrnoise?: boolean;
}

export interface SettingOverrides {
  /** By SPICE's names, as on an `.options` line. */
  readonly options?: Readonly<Record<string, number | string>>;
  /** In degrees Celsius. */
  readonly temperature?: number;
}

/** From every node to ground. */
export interface Shunts {
  readonly siemens: number;
  readonly farads: number;
}

export interface Settings {
  /** Where `rshunt`, `gshunt` or `cshunt` is given. */
  readonly shunts: Shunts | undefined;
  /** `rseries`: in ohms, in series with each inductor that gives none. */
  readonly windingResistance: number | undefined;
  readonly options: SimulationOptions;
  readonly temperature: number;
  /** `tnom`, where it is given. */
  readonly nominalTemperature: number | undefined;
  readonly scale: number;
  /** 1 if the width of one finger chooses a device's bin, and 0 if its whole width does. */
  readonly wnflag: number;
  /** `defl`, `defw` and their kin, where given, under the names of their parameters. */
  readonly mosDefaults: ReadonlyMap<string, number>;
}

const DEFAULT_CELSIUS = 27;
const WHOLE = /^\d+$/;
export const ABSOLUTE_ZERO = -273.15;

type Rule = readonly [expectation: string, holds: (value: number) => boolean];

const RULES: ReadonlyMap<string, Rule> = new Map(
  Object.entries<Rule>({
    'abstol vntol chgtol trtol scale defl defw defm': ['above zero', (value) => value > 0],
    'gmin defad defas defpd defps defnrd defnrs gshunt cshunt rshunt rseries': [
      'zero or more',
      (value) => value >= 0,
    ],
    'wnflag sqrnoise': ['0 or 1', (value) => value === 0 || value === 1],
    nfreqs: ['a whole number above 1', (value) => Number.isInteger(value) && value > 1],
    reltol: ['between 0 and 1', (value) => value > 0 && value < 1],
    'itl1 itl2 itl4 maxord': ['a whole number above zero', (value) => Number.isInteger(value) && value > 0],
    'temp tnom': [`above ${ABSOLUTE_ZERO}`, (value) => value > ABSOLUTE_ZERO],
  }).flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule] as const)),
);

export function isOptionName(name: string): boolean {
  return name === 'method' || RULES.has(name) || changesCircuit(name);
}

/** The option `seed`, which is needed before any expression can be evaluated. */
export function seedOption(statements: readonly Statement[]): number | undefined {
  const seed = statements
    .filter(({ keyword, inControl }) => !inControl && isSettingCommand(keyword))
    .flatMap(({ line }) => splitFields(line))
    .findLast(({ name, word }) => name === 'seed' && WHOLE.test(word));
  return seed && Number(seed.word);
}

export function isSettingCommand(keyword: string): boolean {
  return /^\.(opt|options?|temp)$/.test(keyword);
}

export function readSettings(
  commands: readonly Statement[],
  scope: Scope,
  overrides: SettingOverrides,
  warn: Warn,
): Settings {
  const values = new Map<string, number>();
  let method: SimulationOptions['method'] = 'trap';
  const set = (name: string, word: string, evaluate: () => number, place?: Place): void => {
    const rule = RULES.get(name);
    if (name === 'method') {
      if (!/^(trap(ezoidal)?|gear)$/.test(word)) {
        throw new InputError(`unknown method '${word}'`, {
          place,
          hint: 'use trap or gear; maxord=1 is backward Euler',
        });
      }
      method = word === 'gear' ? 'gear' : 'trap';
    } else if (rule) {
      const value = evaluate();
      if (!rule[1](value)) throw new InputError(`${name} must be ${rule[0]}, not ${value}`, { place });
      if (name === 'maxord' && value > 2) warn(`maxord=${value} is taken as 2, the highest order`, place);
      values.set(name, value);
    } else if (name !== 'seed' || !WHOLE.test(word)) passOverOption(name, word, evaluate, place, warn);
  };

  // A .temp line wins over the option, wherever it stands.
  const lines = commands.filter(({ keyword, inControl }) => !inControl && isSettingCommand(keyword));
  for (const { line, keyword } of lines.toSorted(
    (a, b) => +(a.keyword === '.temp') - +(b.keyword === '.temp'),
  )) {
    const [head, ...fields] = splitFields(line);
    if (keyword === '.temp' && fields.length === 0) throw faultAt(head, '.temp needs a temperature');
    if (keyword === '.temp') warnOfDecimalCommas(fields, warn);
    else refuseDecimalCommas(fields);
    // The continuations of a line that was commented out end up here, and ngspice then drops the line.
    const stray = keyword === '.temp' && fields.slice(1).find(({ text }) => !looksLikeNumber(text));
    if (stray) {
      const message = `'${stray.text}' is no temperature, so this .temp line is left out, as in ngspice; --temp sets it`;
      warn(message, placeOf(stray));
      continue;
    }
    if (keyword === '.temp' && fields.length > 1)
      warn('only the first temperature is used', placeOf(fields[1]));
    for (const field of keyword === '.temp' ? fields.slice(0, 1) : fields) {
      const name = keyword === '.temp' ? 'temp' : (field.name ?? field.word);
      if (name === 'sqrnoise' && !field.name) {
        values.set(name, 1);
        continue;
      }
      if (keyword !== '.temp' && !field.name && (RULES.has(name) || name === 'method')) {
        throw faultAt(field, `option ${name} has no value`, `write ${name}=VALUE`);
      }
      set(name, field.word, () => numberOf(field, scope, `the value of ${name}`), placeOf(field));
    }
  }
  const temperature = overrides.temperature === undefined ? {} : { temp: overrides.temperature };
  for (const [written, value] of Object.entries({ ...overrides.options, ...temperature })) {
    const [name, known] = [written.toLowerCase(), ['method', ...RULES.keys()]];
    if (!known.includes(name)) {
      const near = nearNames(name, known);
      const hint =
        near.length > 0 ? `did you mean ${near.join(', ')}?` : `the options are ${known.join(', ')}`;
      throw new InputError(`unknown option '${written}'`, { hint });
    }
    set(name, String(value).toLowerCase(), () => requireSpiceNumber(String(value), `the value of ${name}`));
  }

  // As in ngspice, a resistance of zero is none.
  const siemens = 1 / (values.get('rshunt') || Infinity) + (values.get('gshunt') ?? 0);
  const farads = values.get('cshunt') ?? 0;
  return {
    shunts: siemens + farads > 0 ? { siemens, farads } : undefined,
    windingResistance: values.get('rseries'),
    options: {
      reltol: values.get('reltol') ?? 1e-3,
      abstol: values.get('abstol') ?? 1e-12,
      vntol: values.get('vntol') ?? 1e-6,
      chgtol: values.get('chgtol') ?? 1e-14,
      trtol: values.get('trtol') ?? 7,
      gmin: values.get('gmin') ?? 1e-12,
      itl1: values.get('itl1') ?? 100,
      itl2: values.get('itl2') ?? 50,
      itl4: values.get('itl4') ?? 10,
      method,
      maxord: values.get('maxord') === 1 ? 1 : 2,
      tnom: values.get('tnom') ?? DEFAULT_CELSIUS,
      ...(values.has('nfreqs') && { nfreqs: values.get('nfreqs') }),
      ...(values.get('sqrnoise') === 1 && { sqrnoise: true }),
    },
    temperature: values.get('temp') ?? DEFAULT_CELSIUS,
    nominalTemperature: values.get('tnom'),
    scale: values.get('scale') ?? 1,
    wnflag: values.get('wnflag') ?? 0,
    mosDefaults: new Map(
      [...values].flatMap(([name, value]) => (name.startsWith('def') ? [[name.slice(3), value]] : [])),
    ),
  };
}
