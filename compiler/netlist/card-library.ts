/** Finds the card that an element names, evaluates it, and pairs it with a built-in or Verilog-A model. */
import { builtInFor } from '../models/built-in.js';
import type { ParsedSource } from '../models/cache.js';
import { openModel, type Model, type SourceOptions } from '../models/model.js';
import { parameterFinder, type ParameterFinder } from '../models/settings.js';
import { parseAssignment, type WrittenAssignment } from '../spice/assignments.js';
import { assignmentsOf, type Card, type CardHeader } from '../spice/cards.js';
import { lineageOf } from '../spice/derived-cards.js';
import type { Scope } from '../spice/expressions/scope.js';
import { faultAt, type Field } from '../spice/fields.js';
import { placeIn, type LogicalLine } from '../spice/lines.js';
import { parseSpiceNumber } from '../spice/numbers.js';
import { formatPlace, InputError, type Reporter } from '../support/diagnostics.js';
import { nearNames } from '../support/near-names.js';
import { describeModule } from '../veriloga/index.js';
import { BIN_LIMITS, chooseBin, type BinSize } from './bins.js';
import { inOurTerms, isOwnTemperature } from './card-dialects.js';
import { withCardChanges, type Change } from './change.js';
import type { Subcircuit, SubcircuitCall } from './subcircuit.js';

/** Devices with the same card share one object. `bindModel(model, { card })` compiles it. */
export interface DeckCard {
  readonly model: Model;
  readonly card: Card;
}

export interface BoundCard extends DeckCard {
  readonly find: ParameterFinder;
}

interface CardText {
  readonly type: string;
  readonly written: readonly WrittenAssignment[];
  /** Those whose value may differ from one instance of a subcircuit to the next. */
  readonly varying: readonly WrittenAssignment[];
  /** By the values of `varying`, so that equal cards are compiled once. */
  readonly byValues: Map<string, Card>;
  readonly byScope: WeakMap<Scope, Card>;
}

export function cardValue(card: Card, name: string): number | undefined {
  const found = card.parameters.findLast((each) => each.name.toLowerCase() === name);
  if (typeof found?.value !== 'string') return found?.value;
  throw new InputError(`parameter ${name} takes a number, not '${found.value}'`, { place: found.place });
}

/** The cards or bins of that name, with the instance whose parameters they see. */
function lookUp(name: string, instance: SubcircuitCall): { headers: CardHeader[]; scope: Scope } | undefined {
  let subcircuit: Subcircuit | undefined = instance.subcircuit;
  for (let holder: SubcircuitCall | undefined = instance; holder && subcircuit; holder = holder.caller) {
    if (holder.subcircuit !== subcircuit) continue;
    const card = subcircuit.cards.get(name);
    const headers = card ? [card] : subcircuit.bins.get(name);
    if (headers) return { headers, scope: holder.scope };
    subcircuit = subcircuit.parent;
  }
  return undefined;
}

function lineageIn(header: CardHeader, instance: SubcircuitCall): CardHeader[] {
  return lineageOf(header, (name) => lookUp(name, instance)?.headers[0]);
}

function typeOf(name: string, instance: SubcircuitCall): string | undefined {
  const header = lookUp(name, instance)?.headers[0];
  return header?.base === undefined ? header?.type : lineageIn(header, instance)[0].type;
}

const withoutUnderscores = (name: string): string => name.replaceAll('_', '');

export class CardLibrary {
  private readonly texts = new Map<LogicalLine, CardText>();
  private readonly modules = new Map<string, Model>();
  /** By the card, then by the macro. */
  private readonly bound = new Map<Card, Map<string | undefined, BoundCard>>();
  /** Stand-ins for the card of an N line that names a module. */
  private readonly bareCards = new Map<string, Card>();

  constructor(
    private readonly options: SourceOptions & {
      readonly report: Reporter;
      readonly changes?: readonly Change[];
    },
    /** The deck's `tnom` option, where it gives one. */
    private readonly nominalTemperature: number | undefined,
    /** By name. Those that this library opens are added. */
    private readonly builtIns: Map<string, Model>,
  ) {}

  /** The first module of a name holds, so that a caller's file can stand in for the deck's. */
  addVerilogA({ source, cache }: ParsedSource): void {
    if (source.modules.length === 0) throw new InputError(`${source.file} defines no module`);
    for (const module of source.modules) {
      const earlier = this.modules.get(module.name.toLowerCase())?.module.place;
      if (earlier) {
        const message = `module ${module.name} is defined again; the one at ${formatPlace(earlier)} is used`;
        this.options.report({ severity: 'warning', message, place: module.place });
        continue;
      }
      const description = describeModule(source, module.name);
      this.modules.set(module.name.toLowerCase(), { source, module, description, builtIn: undefined, cache });
    }
  }

  has(name: string, instance: SubcircuitCall): boolean {
    return lookUp(name, instance) !== undefined || this.modules.has(name);
  }

  /** The type word of the card of that name, unless a loaded module has it. */
  builtInTypeOf(name: string, instance: SubcircuitCall): string | undefined {
    const type = typeOf(name, instance);
    return type === undefined || this.modules.has(type) ? undefined : type;
  }

  /** Whether it is a loaded module, or a card whose type is one. */
  namesModule(name: string, instance: SubcircuitCall): boolean {
    if (this.modules.size === 0) return false;
    const type = typeOf(name, instance);
    if (type === undefined) return this.modules.has(name);
    return [...this.modules.keys()].some((each) => withoutUnderscores(each) === withoutUnderscores(type));
  }

  /** Of the bins of that name, only the one that holds the device's size is read. */
  cardNamed(field: Field, instance: SubcircuitCall, sizeOf: () => BinSize): Card {
    const found = lookUp(field.word, instance);
    if (found) {
      const { headers, scope } = found;
      const isBinned = headers[0].name.toLowerCase() !== field.word;
      return this.evaluated(
        isBinned ? chooseBin(headers, scope, field, sizeOf()) : headers[0],
        scope,
        instance,
      );
    }
    const module = this.modules.get(field.word)?.module;
    if (!module) throw this.unknownModel(field, instance);
    const bare = this.bareCards.get(field.word) ?? { type: field.word, parameters: [], place: module.place };
    this.bareCards.set(field.word, bare);
    return bare;
  }

  /** `macro` chooses another form of a built-in model. */
  bind(card: Card, macro?: string): BoundCard {
    const forms = this.bound.get(card) ?? new Map<string | undefined, BoundCard>();
    const known = forms.get(macro);
    if (known) return known;
    const model = this.moduleFor(card) ?? this.builtIn(card, macro);
    const find = parameterFinder(model);
    const parameters = card.parameters.filter(
      (each) =>
        find(each.name) ||
        !(BIN_LIMITS.includes(each.name.toLowerCase()) || (model.builtIn && isOwnTemperature(each))),
    );
    const [nominal, value] = [find('tnom')?.name, this.nominalTemperature];
    if (nominal && value !== undefined && !parameters.some(({ name }) => find(name)?.name === nominal)) {
      parameters.push({ name: nominal, value, text: String(value), place: card.place });
    }
    const bound = { model, card: { ...card, parameters }, find };
    this.bound.set(card, forms.set(macro, bound));
    return bound;
  }

  get used(): DeckCard[] {
    return [...this.bound.values()].flatMap((forms) => [...forms.values()]);
  }

  /** Releases of one model differ in their underscores, as `psp103_va` and `PSP103VA` do. */
  private moduleFor({ type = '', place }: Card): Model | undefined {
    const alike = [...this.modules].filter(([name]) => withoutUnderscores(name) === withoutUnderscores(type));
    if (this.modules.has(type) || alike.length !== 1) return this.modules.get(type);
    const [[, model]] = alike;
    this.options.report({
      severity: 'note',
      message: `type ${type} is taken as module ${model.module.name}`,
      place,
    });
    return model;
  }

  private builtIn(card: Card, macro: string | undefined): Model {
    const name = builtInFor(card, [...this.modules.keys()]);
    const { report, cache } = this.options;
    const key = macro ? `${name} ${macro}` : name;
    const model =
      this.builtIns.get(key) ?? openModel(name, { report, cache, defines: macro ? [macro] : undefined });
    this.builtIns.set(key, model);
    return model;
  }

  private textOf(header: CardHeader, instance: SubcircuitCall): CardText {
    let text = this.texts.get(header.line);
    if (!text) {
      const lineage = lineageIn(header, instance);
      const [{ type }] = lineage;
      const written = assignmentsOf(lineage, this.options.report);
      const varying = written.filter((each) => parseSpiceNumber(each.written) === undefined);
      this.texts.set(
        header.line,
        (text = { type, written, varying, byValues: new Map(), byScope: new WeakMap() }),
      );
    }
    return text;
  }

  private evaluated(header: CardHeader, scope: Scope, instance: SubcircuitCall): Card {
    const { type, written, varying, byValues, byScope } = this.textOf(header, instance);
    const known = byScope.get(scope);
    if (known) return known;
    const read = (list: readonly WrittenAssignment[]): Card['parameters'] =>
      list.map((each) => parseAssignment(each.name, each.written, each.place, scope));
    const key = JSON.stringify(read(varying).map(({ value }) => value));
    const { name, line } = header;
    let card = byValues.get(key);
    if (!card) {
      card = {
        name,
        type,
        parameters: withCardChanges(name, read(written), this.options.changes),
        place: placeIn(line),
      };
      if (!this.modules.has(type)) card = inOurTerms(card, scope.dialect);
    }
    byValues.set(key, card);
    byScope.set(scope, card);
    return card;
  }

  private unknownModel(field: Field, instance: SubcircuitCall): InputError {
    const names = [...this.modules.keys()];
    for (let each: Subcircuit | undefined = instance.subcircuit; each; each = each.parent) {
      for (const name of [...each.cards.keys(), ...each.bins.keys()]) names.push(name);
    }
    const near = nearNames(field.word, names);
    const hint =
      near.length > 0 ? `did you mean ${near.join(', ')}?` : 'define it with .model, or .include its file';
    return faultAt(field, `unknown model '${field.word}'`, hint);
  }
}
