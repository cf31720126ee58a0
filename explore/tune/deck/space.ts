/** The choices that make a chip, and the values that each may take, given what the caller fixed. */
import { pesOf } from '../../../compiler/array/mapper.js';
import { controllerDescription } from '../../../compiler/chip/tiles.js';
import { expandOperators, type MachineDescription } from '../../../compiler/machine/description.js';
import { MOST_TILE_PES } from '../../../compiler/machine/limits.js';
import { shapesWithin } from '../../../compiler/mesh/search.js';
import { InputError } from '../../../compiler/support/diagnostics.js';

/** The values to try. A dimension that the machine description fixes is not searched. */
export interface DeckSpace {
  /** Of the device array. */
  readonly tilePes: readonly number[];
  readonly tiles: readonly number[];
  readonly rents: readonly number[];
  /** `shared` puts `divide+sqrt` or `exp+log` on one PE, if the pair has no more work than one PE's share. */
  readonly mixes: readonly ('separate' | 'shared')[];
  /** Tried on the fastest chip, beside the compiler's choice for each pass. */
  readonly unrolls: readonly number[];
  readonly controllerPes: readonly number[];
  /** Columns and rows. */
  readonly meshes: readonly (readonly [number, number])[];
  readonly lanes: readonly number[];
  /** Of all tiles together. */
  readonly banks: readonly number[];
}

/** What is undefined is left to the description, or else to the compiler. */
export interface Design {
  readonly tilePes: number | undefined;
  readonly tiles: number;
  readonly rents: number;
  readonly mixes: DeckSpace['mixes'][number];
  readonly unrolls: number | undefined;
  readonly controllerPes: number;
  readonly meshes: readonly [number, number];
  readonly lanes: number;
  readonly banks: number | undefined;
  readonly banksPerPort: number;
  readonly inputPorts: number | undefined;
  readonly outputPorts: number | undefined;
  readonly hasShortLinks: boolean;
  /** The share of the vectors that could lie in DRAM which is sent there, to leave RAM to the instructions. */
  readonly spill: number | undefined;
}

export type Choice = keyof Design;
/** Each list ascends, so that neighbours are alike. */
export type Choices = { readonly [Key in Choice]: readonly Design[Key][] };

const PORTS = [1, 2, 3, 4, 6, 8, 12, 16];
const MOST_MESH_PES = 100;

const USUAL_SPACE: Omit<DeckSpace, 'banks'> = {
  tilePes: [2, 4, 6, 8, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64],
  tiles: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24],
  rents: [0.25, 0.5],
  mixes: ['separate', 'shared'],
  unrolls: [1, 2, 4],
  controllerPes: [1, 2, 4, 8, 16],
  meshes: shapesWithin({ pes: MOST_MESH_PES })
    .filter(({ columns, rows }) => columns <= rows + 2)
    .map(({ columns, rows }) => [columns, rows] as const)
    .reverse(),
  lanes: [1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 28, 32, 40, 48],
};

/** With `restricted`, only the keys of a `DeckSpace` are searched. */
export function choicesOf(given: MachineDescription, restricted: Partial<DeckSpace> | undefined): Choices {
  for (const [key, values] of Object.entries(restricted ?? {}))
    if (values.length === 0 && key !== 'unrolls')
      throw new InputError(`the design space has no value for ${key}`);
  const space = { ...USUAL_SPACE, ...restricted };
  const { array = {}, controller, mesh = {}, chip = {}, schedule } = given;
  const fixedOr = <Value>(fixed: Value | undefined, values: readonly Value[]): Value[] =>
    fixed === undefined ? [...new Set(values)] : [fixed];
  const unlessFixed = <Value>(fixed: unknown, values: readonly Value[]): (Value | undefined)[] =>
    fixed === undefined && !restricted ? [...values] : [undefined];
  const size = array.operators && expandOperators(array.operators).length;
  const isControllerFixed = (controller?.pes ?? controller?.tiles ?? controller?.operators) !== undefined;
  const [largestMesh] = shapesWithin(mesh);
  return {
    tilePes: array.pes === undefined ? fixedOr(size, space.tilePes) : [undefined],
    tiles: fixedOr(array.tiles, array.pes === undefined ? space.tiles : tilingsOf(array.pes, size, space)),
    rents: fixedOr(array.rent, space.rents),
    mixes: space.mixes,
    unrolls: [undefined, ...(schedule?.unroll ? [] : space.unrolls)],
    controllerPes: isControllerFixed ? [pesOf(controllerDescription(controller))] : space.controllerPes,
    meshes: (mesh.pes ?? mesh.columns) ? [[largestMesh.columns, largestMesh.rows]] : space.meshes,
    lanes: fixedOr(chip.lanes, space.lanes),
    banks: fixedOr(chip.banks, restricted?.banks ?? [undefined]),
    banksPerPort: restricted || chip.banks ? [1] : [1, 2],
    inputPorts: unlessFixed(array.inputPorts, PORTS),
    outputPorts: unlessFixed(array.outputPorts, PORTS),
    hasShortLinks: [!restricted],
    spill: [...new Set([undefined, ...unlessFixed(chip.memoryWords ?? chip.spoolColumns, [0.5, 1])])],
  };
}

/** The counts of tiles into which a fixed number of PEs divide. */
function tilingsOf(pes: number, size: number | undefined, space: Omit<DeckSpace, 'banks'>): number[] {
  if (size) return [pes / size];
  const fewest = Math.ceil(pes / Math.min(MOST_TILE_PES, Math.max(...space.tilePes)));
  return [fewest, ...space.tiles.filter((tiles) => tiles > fewest && pes % tiles === 0)];
}

export function everyDesign(choices: Choices): Design[] {
  return Object.entries(choices).reduce<object[]>(
    (designs, [key, values]) =>
      designs.flatMap((design) => values.map((value: unknown) => ({ ...design, [key]: value }))),
    [{}],
  ) as Design[];
}
