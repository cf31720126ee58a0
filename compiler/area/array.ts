/** The VLIW array's area, by two models: our own RTL's, and the thesis's table. */
import type { OperatorKind } from '../graph/operations.js';
import { STREAM_WORD, addressBits, blankImages, listImages, peFormat } from '../image/array-format.js';
import { NO_WIRE, SWITCH_CHOICES, type Switch } from '../machine/fat-tree.js';
import {
  BANKS,
  Bank,
  bankWords,
  peLatency,
  treeOf,
  type Machine,
  type VliwArray,
} from '../machine/machine.js';
import type { Family } from '../machine/parts.js';
import { UNIT_LATENCIES, takesSecondOperand } from '../machine/units.js';
import { areaOn, thesisArea, type Area, type ThesisArea } from './area.js';
import { cells, delayLineCells, memoryCells, sumCells, unitCells, type Cells } from './cells.js';

/** The logic around the memories, calibrated on whole arrays by `npm run bench -- area`. */
const SEQUENCER = cells({ luts: 330, flipFlops: 190 });
const STREAM_PORT = cells({ luts: 150, flipFlops: 162 });
const PE_CONTROL = cells({ luts: 65, flipFlops: 30 });
const FLAG_TRUTH = cells({ luts: 70, flipFlops: 18 });
const PER_ADDRESS_BIT = cells({ luts: 9, flipFlops: 6.5 });
const LOAD_STROBE = cells({ luts: 2, flipFlops: 1 });
const REGISTERED_MULTIPLEXER = cells({ luts: 64, flipFlops: 64 });
const WRITE_MULTIPLEXERS = cells({ luts: 2 * 64 });
/** As in `rotating_memory`: up to this depth a memory is read without a clock. */
const SHALLOW_WORDS = 64;

function paddingCells(cycles: number): Cells {
  return cycles > 0 ? sumCells([delayLineCells(64, 1), delayLineCells(64, cycles - 1)]) : cells({});
}

function operatorCells({ latency, part }: Machine, units: readonly OperatorKind[]): Cells {
  const padded = peLatency(latency, units);
  return sumCells([
    ...units.flatMap((kind) => [unitCells(kind, part.family), paddingCells(padded - UNIT_LATENCIES[kind])]),
    cells({ luts: units.length > 1 ? 64 * Math.ceil(units.length / 3) : 0 }),
  ]);
}

function dataMemoryCells(width: number, words: number, family: Family | undefined): Cells {
  const ram = memoryCells(width, words, family);
  return sumCells([
    { ...ram, flipFlops: words > SHALLOW_WORDS ? ram.flipFlops + width : 0 },
    sumCells([PER_ADDRESS_BIT], addressBits(words)),
  ]);
}

function peCells({ array, part: { family } }: Machine, pe: number, programs: number): Cells {
  const banks = BANKS.filter((bank) => bankWords(array, pe, bank) > 0);
  const { width } = peFormat(array, pe);
  const operands = takesSecondOperand(array.operators[pe]) ? 2 : 1;
  const limitBits = banks.reduce((bits, bank) => bits + addressBits(2 * bankWords(array, pe, bank)), 0);
  return sumCells([
    ...banks.map((bank) => dataMemoryCells(bank === Bank.Flag ? 1 : 64, bankWords(array, pe, bank), family)),
    banks.includes(Bank.Flag) ? FLAG_TRUTH : {},
    memoryCells(width, array.instructionWords, family),
    programs > 1 ? memoryCells(limitBits, programs, family) : {},
    // One more is the send register's.
    sumCells([REGISTERED_MULTIPLEXER], operands + 1),
    WRITE_MULTIPLEXERS,
    PE_CONTROL,
    { flipFlops: width + addressBits(array.instructionWords) + 64 * array.wireLatency },
  ]);
}

function switchCells({ switchLatency, wireLatency }: VliwArray, { inputs, outputs }: Switch): Cells {
  return sumCells(
    outputs.map((wire, port) => {
      const sources = SWITCH_CHOICES[port].filter((input) => inputs[input] !== NO_WIRE).length;
      if (wire === NO_WIRE || sources === 0) return cells({});
      return cells({
        luts: sources > 1 ? 64 : 0,
        flipFlops: 64 * (switchLatency + wireLatency) + sources - 1,
      });
    }),
  );
}

/** One tile's core, which holds `programs` programs: its PEs, switches and load port. */
export function tileCoreCells(machine: Machine, programs: number): Cells {
  const { array, part } = machine;
  const images = blankImages(array);
  const memories = listImages(images);
  return sumCells([
    sumCells([LOAD_STROBE], memories.length),
    { flipFlops: memories.reduce((widest, { width }) => Math.max(widest, width), 0) },
    ...images.contexts.flatMap(({ width, depth }) => [
      memoryCells(width, depth, part.family),
      { flipFlops: 3 * addressBits(depth) },
    ]),
    ...array.operators.flatMap((units, pe) => [
      operatorCells(machine, units),
      peCells(machine, pe, programs),
    ]),
    ...treeOf(array).switches.map((each) => switchCells(array, each)),
  ]);
}

export function arrayArea(machine: Machine): Area {
  const { array, part } = machine;
  const table = memoryCells(STREAM_WORD.width, array.instructionWords, part.family);
  const ports = sumCells([STREAM_PORT, table], array.inputPorts + array.outputPorts);
  return areaOn(part, sumCells([tileCoreCells(machine, 1), SEQUENCER, ports], array.tiles));
}

const THESIS_SLICES = { peSupport: 82, tSwitch: 48, piSwitch: 64, wire: 32 };

export function thesisArrayArea({ array }: Machine): ThesisArea {
  const { peSupport, tSwitch, piSwitch, wire } = THESIS_SLICES;
  const slices = treeOf(array).switches.reduce(
    (sum, { outputs }) => sum + (outputs[3] === NO_WIRE ? tSwitch + wire : piSwitch + 2 * wire),
    array.operators.length * peSupport,
  );
  const units = Array.from({ length: array.tiles }, () => array.operators.flat());
  return thesisArea(units.flat(), array.tiles * slices);
}
