/** The cells of the DRAM library. The terms for logic were fitted to Yosys 0.23's `synth_xilinx -family xc7`. */
import {
  DRAM_ADDRESS_BITS,
  DRAM_COUNT_BITS,
  arbiterNodes,
  burstBeats,
  itemsPerBeat,
  type DramClients,
  type DramPlan,
  type DramReaderClient,
  type DramSystem,
} from '../machine/dram.js';
import { cells, queueLuts, sumCells, type Cells } from './cells.js';

const bitsFor = (count: number): number => Math.max(1, Math.ceil(Math.log2(count)));
const burstBits = (dram: DramSystem): number => Math.log2(burstBeats(dram)) + DRAM_ADDRESS_BITS;

/** `dram_bursts` and a client's pointers. */
function clientCells(dram: DramSystem): Cells {
  const walk = DRAM_ADDRESS_BITS + DRAM_COUNT_BITS;
  return cells({
    luts: 2 * walk + 70,
    flipFlops: walk + burstBits(dram) + 3 * Math.log2(dram.queueBeats) + 20,
  });
}

export function dramReaderCells(dram: DramSystem, { width }: Pick<DramReaderClient, 'width'>): Cells {
  const perBeat = itemsPerBeat(dram, width);
  const buffer = queueLuts(perBeat * width, dram.queueBeats) + queueLuts(bitsFor(perBeat), dram.queueBeats);
  const choice = perBeat > 1 ? width * Math.ceil(perBeat / 4) : 0;
  return sumCells([
    clientCells(dram),
    { luts: buffer + 1.2 * choice, flipFlops: width + 2 * bitsFor(perBeat) },
  ]);
}

export function dramWriterCells(dram: DramSystem): Cells {
  const lanes = dram.bits / 64;
  const buffer = lanes * (queueLuts(64, dram.queueBeats) + 1) + queueLuts(bitsFor(lanes), dram.queueBeats);
  return sumCells([clientCells(dram), { luts: buffer, flipFlops: dram.bits + 2 * bitsFor(lanes) }]);
}

function arbiterCells(dram: DramSystem, clients: number): Cells {
  if (clients === 0) return cells({});
  const nodes = arbiterNodes(clients);
  const entry = burstBits(dram) + bitsFor(clients);
  return cells({
    luts: (clients > 1 ? nodes * (entry + 24) : 0) + 3 * clients + DRAM_ADDRESS_BITS,
    flipFlops: nodes * (entry + 4) + clients + 64,
  });
}

/** Without its clients. */
export function dramChannelCells(dram: DramSystem, readers: number, writers: number): Cells {
  const gather = dram.bits * Math.ceil((writers - 1) / 5);
  return sumCells([
    arbiterCells(dram, readers),
    arbiterCells(dram, writers),
    readers > 0 ? { flipFlops: dram.bits } : {},
    writers > 0 ? { luts: queueLuts(dram.bits, 16) + gather + writers + 40, flipFlops: dram.bits + 32 } : {},
  ]);
}

/** All channels with their clients. */
export function dramCells({ dram, channels }: DramPlan): Cells {
  const ofChannel = ({ readers, writers }: DramClients): Cells[] => [
    dramChannelCells(dram, readers.length, writers.length),
    ...readers.map((reader) => dramReaderCells(dram, reader)),
    sumCells([dramWriterCells(dram)], writers.length),
  ];
  return sumCells(channels.flatMap(ofChannel));
}
