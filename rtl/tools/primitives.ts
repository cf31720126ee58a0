/** What Xilinx primitives occupy, and which of their inputs reach an output without a register between. */
import type { Bit, Cell } from './netlist.js';

export interface Resources {
  /** `logicLuts + memoryLuts + shiftRegisterLuts`. */
  readonly luts: number;
  /** An inverter counts as one, and two small LUTs are never paired into one site. */
  readonly logicLuts: number;
  readonly memoryLuts: number;
  readonly shiftRegisterLuts: number;
  readonly flipFlops: number;
  readonly carryCells: number;
  readonly dsps: number;
  /** In 36 Kb blocks; an 18 Kb block is a half. */
  readonly blockRams: number;
  readonly ultraRams: number;
  readonly latches: number;
}

const LOGIC_LUT = /^(LUT[1-6]|INV)$/;
const SHIFT_REGISTER = /^SRLC?(16|32)E?$/;
const WIDE_MULTIPLEXER = /^MUXF[5-9]$/;
const CARRY = /^CARRY[48]$/;
const DSP = /^DSP48/;
const FLIP_FLOP = /^FD/;
const LATCH = /^LD/;
const BLOCK_RAM = /^(RAMB|URAM)/;

const LUTS_OF_MEMORY: Readonly<Record<string, number>> = {
  RAM32X1S: 1,
  RAM64X1S: 1,
  RAM128X1S: 2,
  RAM256X1S: 4,
  RAM512X1S: 8,
  RAM32X1D: 2,
  RAM64X1D: 2,
  RAM128X1D: 4,
  RAM256X1D: 8,
  RAM32M: 4,
  RAM64M: 4,
  RAM32M16: 8,
  RAM64M8: 8,
  RAM32X16DR8: 8,
  RAM64X8SW: 8,
};

export function countResources(cells: Readonly<Record<string, number>>): Resources {
  const total = (weight: (type: string) => number): number =>
    Object.entries(cells).reduce((sum, [type, count]) => sum + weight(type) * count, 0);
  const matching = (pattern: RegExp): number => total((type) => Number(pattern.test(type)));
  const logicLuts = matching(LOGIC_LUT);
  const memoryLuts = total((type) => LUTS_OF_MEMORY[type] ?? 0);
  const shiftRegisterLuts = matching(SHIFT_REGISTER);
  return {
    luts: logicLuts + memoryLuts + shiftRegisterLuts,
    logicLuts,
    memoryLuts,
    shiftRegisterLuts,
    flipFlops: matching(FLIP_FLOP),
    carryCells: matching(CARRY),
    dsps: matching(DSP),
    blockRams: matching(/^RAMB36/) + matching(/^RAMB18/) / 2,
    ultraRams: matching(/^URAM/),
    latches: matching(LATCH),
  };
}

/** Each of `to` follows each of `from` within a cycle, through one cell of this kind. */
export interface Arc {
  readonly through: 'lut' | 'carry' | 'dsp' | 'wire';
  readonly from: readonly Bit[];
  readonly to: readonly Bit[];
}

export function pins(cell: Cell, direction: 'input' | 'output', names = /./): Bit[] {
  return Object.entries(cell.connections)
    .filter(([name]) => cell.port_directions[name] === direction && names.test(name))
    .flatMap(([, bits]) => bits);
}

function carryArcs(cell: Cell): Arc[] {
  const { S, DI, O = [], CO = [] } = cell.connections;
  const carryIn = pins(cell, 'input', /^(CI|CYINIT)$/);
  return S.map((_, bit) => ({
    through: 'carry',
    from: [...carryIn, ...S.slice(0, bit + 1), ...DI.slice(0, bit + 1)],
    to: [...O.slice(bit, bit + 1), ...CO.slice(bit, bit + 1)],
  }));
}

function dspArcs(cell: Cell): Arc[] {
  // A register that the netlist does not mention has its default, which is to be present.
  const bypassed = (...registers: string[]): boolean =>
    registers.every((register) => parseInt(cell.parameters[register] ?? '1', 2) === 0);
  const arc = (from: RegExp, to: RegExp, ...registers: string[]): Arc[] =>
    bypassed(...registers)
      ? [{ through: 'dsp', from: pins(cell, 'input', from), to: pins(cell, 'output', to) }]
      : [];
  const sum = /^(P|PCOUT|CARRYOUT)$/;
  const multiplier = cell.parameters.USE_MULT === 'NONE' ? [] : ['MREG'];
  const handedOn = [...arc(/^(A|ACIN)$/, /^ACOUT$/, 'AREG'), ...arc(/^(B|BCIN)$/, /^BCOUT$/, 'BREG')];
  return [
    ...arc(/^(A|ACIN)$/, sum, 'AREG', ...multiplier, 'PREG'),
    ...arc(/^(B|BCIN)$/, sum, 'BREG', ...multiplier, 'PREG'),
    ...arc(/^D$/, sum, 'DREG', 'ADREG', 'MREG', 'PREG'),
    ...arc(/^C$/, sum, 'CREG', 'PREG'),
    ...arc(/^OPMODE$/, sum, 'OPMODEREG', 'PREG'),
    ...arc(/^PCIN$/, sum, 'PREG'),
    ...handedOn.map((bypass): Arc => ({ ...bypass, through: 'wire' })),
  ];
}

/** A write to LUT memory ends a path, but a read is not clocked: from address to data is one LUT level. */
function lutMemoryArcs(cell: Cell): Arc[] {
  const outputs = Object.keys(cell.connections).filter((name) => cell.port_directions[name] === 'output');
  return outputs.map((name) => {
    const port = /^DO([A-H])$/.exec(name)?.[1];
    const address = port ? `ADDR${port}` : name === 'DPO' ? 'DPRA' : 'A';
    return {
      through: 'lut',
      from: pins(cell, 'input', RegExp(`^${address}\\d*$`)),
      to: cell.connections[name],
    };
  });
}

/** The inputs that a cell may store. */
export function clockedInputs(cell: Cell): Bit[] {
  const stateless = [LOGIC_LUT, WIDE_MULTIPLEXER, CARRY].some((pattern) => pattern.test(cell.type));
  return stateless ? [] : pins(cell, 'input');
}

export function combinationalArcs(cell: Cell): Arc[] {
  const { type } = cell;
  if (FLIP_FLOP.test(type) || LATCH.test(type) || BLOCK_RAM.test(type)) return [];
  if (CARRY.test(type)) return carryArcs(cell);
  if (DSP.test(type)) return dspArcs(cell);
  if (type in LUTS_OF_MEMORY || SHIFT_REGISTER.test(type)) return lutMemoryArcs(cell);
  const through = LOGIC_LUT.test(type) ? 'lut' : WIDE_MULTIPLEXER.test(type) ? 'wire' : undefined;
  if (!through) throw new Error(`the netlist holds a cell of unknown type ${type}`);
  return [{ through, from: pins(cell, 'input'), to: pins(cell, 'output') }];
}
