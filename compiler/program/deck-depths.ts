/** The memory depths of a chip's description, apart from its shape. */
import type { MachineDescription } from '../machine/description.js';

type Depth = number | number[];
type Tree = Readonly<Record<string, unknown>>;

/** These follow the pivots. */
export const SOLVE_DEPTHS = [
  'mesh.instructionWords',
  'mesh.resultWords',
  'mesh.receivedWords',
  'mesh.inputWords',
  'chip.termWords',
  'chip.weightWords',
];

export const PROGRAM_DEPTHS = [
  ...['array', 'controller'].flatMap((unit) =>
    ['instructionWords', 'operandWords', 'flagWords', 'resultWords'].map((key) => `${unit}.${key}`),
  ),
  ...['memoryWords', 'controllerWords', 'spoolColumns', 'spoolRows', 'tableWords', 'listWords.output'].map(
    (key) => `chip.${key}`,
  ),
];

function depthIn(machine: MachineDescription, key: string): Depth | undefined {
  const found = key.split('.').reduce<unknown>((tree, name) => (tree as Tree | undefined)?.[name], machine);
  return found as Depth | undefined;
}

function withValue(tree: Tree = {}, [name, ...rest]: readonly string[], value: Depth | undefined): Tree {
  return { ...tree, [name]: rest.length > 0 ? withValue(tree[name] as Tree, rest, value) : value };
}

/** `machine` with these depths as in `source`, which may leave them open. */
export function withDepths(
  machine: MachineDescription,
  keys: readonly string[],
  source: MachineDescription,
): MachineDescription {
  return keys.reduce<Tree>((tree, key) => withValue(tree, key.split('.'), depthIn(source, key)), machine);
}

/** The depths that `machine` states, and `needed` passes. A depth is one number, or one for each PE. */
export function outgrownDepths(machine: MachineDescription, needed: MachineDescription): string[] {
  return [...PROGRAM_DEPTHS, ...SOLVE_DEPTHS].filter((key) => {
    const [has = Infinity, needs = 0] = [depthIn(machine, key), depthIn(needed, key)];
    return [needs].flat().some((words, pe) => words > (Array.isArray(has) ? has[pe] : has));
  });
}
