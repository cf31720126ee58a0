/** The test bench's vectors: what the host does around each run, in the lines that `tb_mesh_driver` reads. */
import { imageToHex } from '../../compiler/image/hex.js';
import { blankImage, writeValue, type MemoryImage } from '../../compiler/image/memory-image.js';
import { HOST_WORD, readHostWord, type HostWord, type MeshImages } from '../../compiler/image/mesh-format.js';
import type { Mesh } from '../../compiler/machine/mesh.js';

export const HOST_SCRIPT = 'vectors/host.txt';

/** One run of the emulator. A test bench makes its runs in turn, with no load in between. */
export interface BenchRun {
  readonly inputs: ArrayLike<number>;
  readonly outputs: ArrayLike<number>;
  readonly cycles: number;
}

function hostAddress({ pe, store, word }: HostWord): string {
  const { fields } = HOST_WORD;
  return (pe * 2 ** fields.pe.offset + store * 2 ** fields.store.offset + word).toString(16);
}

/** The ports take turns, so that the lines take as many cycles as the busiest port has words. */
function transferLines(
  action: 'write' | 'read',
  { ports }: Mesh,
  table: MemoryImage,
  values: ArrayLike<number>,
  isWanted: (index: number) => boolean,
): string[] {
  const words = blankImage('values', 64, table.depth);
  for (let index = 0; index < table.depth; index++) writeValue(words, index, values[index]);
  const hex = imageToHex(words).split('\n');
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

/** After the first run, only the inputs that changed are written. */
export function hostScript(mesh: Mesh, images: MeshImages, runs: readonly BenchRun[]): string {
  return runs
    .flatMap(({ inputs, outputs, cycles }, run) => {
      const isNew = (index: number): boolean =>
        run === 0 || !Object.is(inputs[index], runs[run - 1].inputs[index]);
      return [
        ...transferLines('write', mesh, images.inputs, inputs, isNew),
        `run ${cycles}\n`,
        ...transferLines('read', mesh, images.outputs, outputs, () => true),
      ];
    })
    .join('');
}
