/** Short transients for the whole chip's RTL. Each has rejected steps, and sources with corners. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ArrayDescription, MachineDescription } from '../../compiler/machine/description.js';

export interface BenchDeck {
  readonly name: string;
  readonly lines: string;
  /** The times of its sources' corners, which must be time points. */
  readonly corners: readonly number[];
}

export const RECTIFIER: BenchDeck = {
  name: 'rectifier',
  lines: `vs in 0 pulse(-5 5 0.1m 0.2m 0.2m 0.3m 1m)
    rs in a 10
    d1 a out power
    cs out 0 10u
    rl out 0 220
    .model power d is=5n n=1.7 rs=50m cjo=30p
    .tran 0.1m 2m`,
  corners: [0.1, 0.3, 0.6, 0.8, 1.1, 1.3, 1.6, 1.8].map((time) => time * 1e-3),
};

export const AMPLIFIER: BenchDeck = {
  name: 'amplifier',
  lines: `vcc vcc 0 12
    vin in 0 pulse(0 0.8 1u 0.5u 0.5u 4u)
    cin in b 1u
    r1 vcc b 100k
    r2 b 0 12k
    q1 out b e small
    rc vcc out 4.7k
    re e 0 470
    cl out 0 100p
    .model small npn is=10f bf=200 vaf=80 rb=20 cje=8p cjc=4p tf=0.4n
    .tran 0.5u 10u`,
  corners: [1, 1.5, 5.5, 6].map((time) => time * 1e-6),
};

export const RING: BenchDeck = {
  name: 'ring',
  lines: `.global vdd
    .subckt inverter in out w=2u
    mp out in vdd vdd pch w={2*w} l=1u
    mn out in 0 0 nch w={w} l=1u
    cl out 0 20f
    .ends
    vdd vdd 0 3.3
    x1 n1 n2 inverter
    x2 n2 n3 inverter
    x3 n3 n1 inverter w=3u
    ikick 0 n1 pulse(0 0.5m 0.1n 20p 20p 0.1n)
    .model nch nmos level=1 vto=0.7 kp=110u lambda=0.04 gamma=0.4
    .model pch pmos level=1 vto=-0.7 kp=50u lambda=0.05 gamma=0.5
    .tran 50p 2.5n`,
  corners: [0.1, 0.12, 0.22, 0.24].map((time) => time * 1e-9),
};

export function writeDeck({ name, lines }: Omit<BenchDeck, 'corners'>, folder: string): string {
  const path = join(folder, `${name}.cir`);
  writeFileSync(path, `${name}\n${lines.replace(/^ +/gm, '')}\n.end\n`);
  return path;
}

export function cornersMet({ corners }: Pick<BenchDeck, 'corners'>, times: readonly number[]): number {
  return corners.filter((corner) => times.some((time) => Math.abs(time - corner) <= 1e-12 * corner)).length;
}

/** A chip of this shape with every depth given, so that one build takes several small circuits. */
export function roomyChip(shape: MachineDescription, instructionWords: number): MachineDescription {
  const roomy = (array?: ArrayDescription): ArrayDescription => ({
    ...{ inputPorts: 1, outputPorts: 1, instructionWords },
    ...{ operandWords: 512, flagWords: 128, resultWords: 256 },
    ...array,
  });
  return {
    ...shape,
    array: roomy(shape.array),
    controller: roomy(shape.controller),
    mesh: {
      ...{ instructionWords: 512, residentWords: 512, resultWords: 128, receivedWords: 128, inputWords: 128 },
      ...shape.mesh,
    },
    chip: {
      ...{ memoryWords: 1024, controllerWords: 512, spoolColumns: 0, tableWords: 64 },
      ...{ termWords: 4096, streamsTerms: false, weightWords: 128, listWords: { output: 8 } },
      ...shape.chip,
    },
  };
}

const SHARED_UNITS = ['add+multiply+logic', 'divide+sqrt+exp+log'];

/** About the least logic that runs any deck. */
export const SMALLEST_SHAPE: MachineDescription = {
  array: { operators: SHARED_UNITS, tiles: 1, switchLatency: 1, wireLatency: 0 },
  controller: { operators: SHARED_UNITS },
  mesh: { columns: 1, rows: 1, ports: 1 },
  chip: { banks: 2, lanes: 1 },
};

/** A row of diodes behind resistors. */
export function diodeLadder(diodes: number, model: string, analysis: string): Omit<BenchDeck, 'corners'> {
  const rungs = Array.from(
    { length: diodes },
    (_, at) => `r${at} n${at} n${at + 1} 100\nd${at} n${at + 1} 0 dd`,
  );
  return {
    name: `ladder${diodes}`,
    lines: `vs n0 0 pwl(0 0 1u 3)
      ${rungs.join('\n')}
      .model dd d ${model}
      .save v(n1) v(n3) v(n${diodes})
      ${analysis}`,
  };
}

/** It has enough unknowns for the control operators to run on the device array, whose spools then write too. */
export const STREAMING_LADDER = diodeLadder(70, 'cjo=10p rs=10', '.tran 1n 0.3n 0 1n');

/** So little room that the vectors, the lanes' instructions and the mesh's all stream, by two channels. */
export const STREAMING_SHAPE: MachineDescription = {
  array: { pes: 2, tiles: 2 },
  controller: { pes: 1 },
  mesh: { columns: 1, rows: 1, residentWords: 64 },
  chip: { lanes: 1, banks: 4, memoryWords: 2600, termWords: 128 },
  dram: { channels: 2 },
};
