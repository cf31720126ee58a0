/** The chip's options, from a command's flags. */
import type { InferredOptionTypes } from 'yargs';
import type { ChipOptions } from '../../compiler/chip/compile.js';
import { chipOf } from '../../compiler/machine/description.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import type { CHIP_FLAGS } from '../shared/flags/chip.js';
import type { PES_FLAG, SHARED_FLAGS } from '../shared/flags/input.js';
import { mappingOptionsOf } from '../shared/machine.js';
import type { Output } from '../shared/output.js';
import { withProgress } from '../shared/progress.js';

type ChipFlags = Partial<InferredOptionTypes<typeof CHIP_FLAGS & typeof PES_FLAG & typeof SHARED_FLAGS>>;

export function chipOptionsOf(flags: ChipFlags, { report }: Output): ChipOptions {
  const { machine = {}, ...options } = mappingOptionsOf(flags);
  const { clockMHz } = chipOf(machine);
  if ((machine.mesh?.clockMHz ?? clockMHz) !== clockMHz) {
    const message = `the chip has one clock, of ${clockMHz} MHz, so mesh.clockMHz in ${flags.machine} is not used`;
    report({ severity: 'note', message });
  }
  const pes = flags['mesh-pes'];
  const mesh =
    pes === undefined ? machine.mesh : { ...machine.mesh, pes, columns: undefined, rows: undefined };
  return { ...options, machine: { ...machine, mesh } };
}

/** A part without a size for the array asks for a chip that suits the part and the deck. */
export async function sizedChipOptions(deck: Deck, flags: ChipFlags, output: Output): Promise<ChipOptions> {
  const options = chipOptionsOf(flags, output);
  const { pes, operators } = options.machine?.array ?? {};
  if (flags.fpga === undefined || (pes ?? operators) !== undefined) return options;
  const { sizeChip } = await import('../../explore/tune/deck/index.js');
  const machine = await withProgress(output, 'Sizing the chip', (onProgress) =>
    sizeChip(deck, { ...options, onStep: (step) => onProgress(1, 2, step) }),
  );
  if (machine) return { ...options, machine };
  const message = `no chip for this circuit was found to fit ${flags.fpga}, so the default chip is used`;
  output.report({ severity: 'note', message });
  return options;
}
