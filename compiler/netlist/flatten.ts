/** Expands subcircuits into one list of elements. */
import { splitCall } from '../spice/definitions.js';
import { createScope, evaluate, type Definition, type Scope } from '../spice/expressions/scope.js';
import { faultAt, placeOf, type Field } from '../spice/fields.js';
import { DEEPEST_NESTING, MOST_ELEMENTS } from '../spice/limits.js';
import { readAlteredElement } from './altered-lines.js';
import { readCompound } from './compound-lines.js';
import { readConditions } from './conditions.js';
import type { Element, NodeVoltage } from './deck.js';
import { calledSubcircuit, decidedSubcircuit } from './hierarchy.js';
import { multiplied, nodesOf, type Instance, type Reading } from './instance.js';
import type { NodeIndex } from './nodes.js';
import type { Subcircuit } from './subcircuit.js';

const UNSUPPORTED: Readonly<Record<string, string>> = {
  a: 'an XSPICE code model or a special function of LTspice',
};

function unsupported(head: Field): Error {
  const what = UNSUPPORTED[head.word[0]];
  return what
    ? faultAt(
        head,
        `${head.word} is ${what}, which is not supported`,
        'write it in Verilog-A and use an N line',
      )
    : faultAt(
        head,
        `'${head.text}' is no element or command`,
        'a comment starts with *, a continuation with +',
      );
}

/** As in ngspice, a port that is named twice is the first of its two nodes. */
function connected(
  ports: readonly string[],
  nodes: readonly NodeIndex[],
  head: Field,
  { warn }: Reading,
): Map<string, NodeIndex> {
  const table = new Map<string, NodeIndex>();
  ports.forEach((port, index) => {
    if (!table.has(port)) table.set(port, nodes[index]);
    else if (table.get(port) !== nodes[index]) {
      warn(
        `${head.word} gives two nodes for the port ${port}, which is named twice; only the first is connected`,
        placeOf(head),
      );
    }
  });
  return table;
}

function enter(fields: readonly Field[], given: readonly Definition[], caller: Instance): Instance {
  const [head] = fields;
  const prefix = `${caller.prefix}${head.word}.`;
  const { dialect } = caller.scope;
  // Only ngspice lets a value on the line use the parameters of the subcircuit that it calls.
  const values = dialect === 'ngspice' ? given : given.map((each) => ({ ...each, scope: caller.scope }));
  const takesAny = (name: string): boolean => dialect === 'ltspice' && name !== 'm';
  const scopeOf = (own: readonly Definition[]): Scope => {
    const overrides = values.filter(({ name }) => takesAny(name) || own.some((each) => each.name === name));
    return createScope([...own, ...overrides], caller.scope, prefix);
  };
  const subcircuit = decidedSubcircuit(
    calledSubcircuit(fields, caller.subcircuit),
    scopeOf,
    ({ message, place }) => caller.reading.warn(message, place),
  );
  const { ports, definitions } = subcircuit;
  if (fields.length - 2 !== ports.length) {
    const message = `${head.word} has ${fields.length - 2} nodes, and subcircuit ${subcircuit.name} has ${ports.length}`;
    throw faultAt(head, message, `its ports are: ${ports.join(' ')}`);
  }
  const nodes = nodesOf(caller, fields.slice(1, -1));
  // A subcircuit that declares m uses it as it likes.
  const m = definitions.some(({ name }) => name === 'm')
    ? undefined
    : given.findLast(({ name }) => name === 'm');
  const copies = m && evaluate(m.text, caller.scope, m.place);
  return {
    reading: caller.reading,
    subcircuit,
    caller,
    prefix,
    ports: connected(ports, nodes, head, caller.reading),
    scope: scopeOf(definitions),
    multiplicity: multiplied(caller, copies, head),
  };
}

/** LTspice's subcircuits may use a parameter that they do not declare, so this waits until all has been read. */
function warnOfUnused(given: readonly Definition[], { subcircuit, scope, reading }: Instance): void {
  for (const { name, place } of given) {
    if (name === 'm' || scope.values.has(name) || subcircuit.definitions.some((each) => each.name === name))
      continue;
    reading.warn(`subcircuit ${subcircuit.name} has no parameter '${name}'; it is ignored`, place);
  }
}

export interface FlatCircuit {
  readonly elements: Element[];
  readonly initialConditions: NodeVoltage[];
  readonly nodesets: NodeVoltage[];
}

export function flatten(top: Subcircuit, scope: Scope, reading: Reading): FlatCircuit {
  const elements: Element[] = [];
  const withConditions: Instance[] = [];
  const givenOn = new Map<Field, readonly Definition[]>();
  let count = 0;
  const expand = (instance: Instance, depth = 0): void => {
    for (const [name, fields] of instance.subcircuit.elements) {
      const [head] = fields;
      // What stands in an .if block could not be counted beforehand.
      if (depth > DEEPEST_NESTING) throw faultAt(head, `subcircuits nest more than ${DEEPEST_NESTING} deep`);
      if (++count > MOST_ELEMENTS)
        throw faultAt(head, `the deck expands to more than ${MOST_ELEMENTS} elements`);
      const read = readCompound(fields, instance) ?? readAlteredElement(fields, instance);
      if (Array.isArray(read)) for (const element of read) elements.push(element);
      else if (read) elements.push(read);
      else if (name[0] === 'x') {
        const given = givenOn.get(head) ?? splitCall(head.line).definitions;
        givenOn.set(head, given);
        const inner = enter(fields, given, instance);
        expand(inner, depth + 1);
        warnOfUnused(given, inner);
      } else throw unsupported(head);
    }
    if (instance.subcircuit.conditions.length > 0) withConditions.push(instance);
  };
  expand({
    reading,
    subcircuit: top,
    caller: undefined,
    prefix: '',
    ports: new Map(),
    scope,
    multiplicity: 1,
  });
  return {
    elements,
    initialConditions: readConditions(withConditions, '.ic'),
    nodesets: readConditions(withConditions, '.nodeset'),
  };
}
