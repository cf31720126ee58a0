/** The test bench's vectors: what the host does around each run, in the lines that `tb_mesh_driver` reads. */
import { imageToHex } from '../../compiler/image/hex.js';
import { imageOfValues, type MemoryImage } from '../../compiler/image/memory-image.js';
import { HOST_WORD, readHostWord, type HostWord, type MeshImages } from '../../compiler/image/mesh-format.js';
import type { Mesh } from '../../compiler/machine/mesh.js';
import { offersOf } from '../../emulator/mesh/host.js';

export const HOST_SCRIPT = 'vectors/host.txt';

/** One run of the emulator. A test bench makes its runs in turn, with no load in between. */
export interface BenchRun {
  readonly inputs: ArrayLike<number>;
  readonly outputs: ArrayLike<number>;
  readonly cycles: number;
  readonly loadCycles?: number;
  /** By input, for a program whose inputs arrive during the run. */
  readonly offeredAt?: ArrayLike<number>;
}

function hostAddress({ pe, store, word }: HostWord): string {
  const { fields } = HOST_WORD;
  return (pe * 2 ** fields.pe.offset + store * 2 ** fields.store.offset + word).toString(16);
}

function hexOf(values: ArrayLike<number>): string[] {
  return imageToHex(imageOfValues('values', Float64Array.from(values))).split('\n');
}

/** The ports take turns, so that the lines take as many cycles as the busiest port has words. */
function transferLines(
  action: 'write' | 'read',
  { ports }: Mesh,
  table: MemoryImage,
  values: ArrayLike<number>,
  isWanted: (index: number) => boolean,
): string[] {
  const hex = hexOf(values);
  const turns = new Int32Array(ports);
  const lines: { turn: number; text: string }[] = [];
  for (let index = 0; index < table.depth; index++) {
    const place = readHostWord(table, index);
    if (!place || !isWanted(index)) continue;
    const port = place.pe % ports;
    lines.push({ turn: turns[port]++, text: `${action} ${port} ${hostAddress(place)} ${hex[index]}\n` });
  }
  return lines.sort((left, right) => left.turn - right.turn).map(({ text }) => text);
}

function arrivalLines(mesh: Mesh, table: MemoryImage, { inputs, offeredAt }: BenchRun): string[] {
  const hex = hexOf(inputs);
  return offersOf(mesh, table, offeredAt).map((offer, index, offers) => {
    const pause = offer.cycle - (index > 0 ? offers[index - 1].cycle : 0);
    return `${pause > 0 ? `wait ${pause}\n` : ''}write ${offer.pe % mesh.ports} ${hostAddress(offer)} ${hex[offer.input]}\n`;
  });
}

/** After the first run, a mesh on its own is given only the inputs that changed. UltraRAM must be loaded first. */
export function hostScript(mesh: Mesh, images: MeshImages, runs: readonly BenchRun[]): string {
  const lines = runs.flatMap((run, number) => {
    const isNew = (index: number): boolean =>
      number === 0 || !Object.is(run.inputs[index], runs[number - 1].inputs[index]);
    const cycles = run.cycles + (run.loadCycles ?? 0);
    return [
      ...(run.offeredAt
        ? ['start\n', ...arrivalLines(mesh, images.inputs, run), `finish ${cycles}\n`]
        : [...transferLines('write', mesh, images.inputs, run.inputs, isNew), `run ${cycles}\n`]),
      ...transferLines('read', mesh, images.outputs, run.outputs, () => true),
    ];
  });
  return (mesh.ultraRam.includes('instructions') ? 'load\n' : '') + lines.join('');
}
