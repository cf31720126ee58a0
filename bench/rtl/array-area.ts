/** The area model beside Yosys. */
import { arrayArea } from '../../compiler/area/array.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import { synthesize } from '../../rtl/tools/synthesize.js';
import type { Row, Suite } from '../harness/suite.js';
import { besideYosys, compareAreas } from './area-comparison.js';
import { memories, withArrayDesign } from './array-design.js';

/** The model's constants were set on these. */
export const CALIBRATION: Readonly<Record<string, MachineDescription>> = {
  'one adder': { array: { operators: ['add'], inputPorts: 1, outputPorts: 1, ...memories(32, 32, 32) } },
  'four PEs, LUT RAM': {
    array: { operators: { add: 3, logic: 1 }, inputPorts: 1, outputPorts: 2, ...memories(64, 64, 32) },
  },
  'four PEs, block RAM': {
    array: {
      operators: { add: 3, logic: 1 },
      rent: 1,
      inputPorts: 2,
      outputPorts: 3,
      ...memories(512, 1024, 256, 512),
    },
  },
};

/** And these were only compared. */
const VALIDATION: Readonly<Record<string, MachineDescription>> = {
  'two tiles of shared PEs, padded': {
    latency: { add: 12 },
    array: {
      tiles: 2,
      operators: ['add+logic', 'multiply+sqrt', 'exp'],
      rent: 0,
      wireLatency: 1,
      inputPorts: 1,
      outputPorts: 1,
      ...memories(2048, 128, 64, 128),
    },
  },
  '6 PEs, Rent 0.3': {
    array: {
      operators: { add: 1, multiply: 3, log: 1, logic: 1 },
      rent: 0.3,
      switchLatency: 1,
      inputPorts: 2,
      outputPorts: 3,
      ...memories(256, 256, 32, 32),
    },
  },
  '11 PEs, Rent 1': {
    array: {
      operators: { add: 4, multiply: 5, log: 1, logic: 1 },
      rent: 1,
      switchLatency: 1,
      inputPorts: 3,
      outputPorts: 5,
      ...memories(128, 256, 32, 32),
    },
  },
  '16 PEs, Rent 0.3': {
    array: {
      operators: { add: 5, multiply: 8, divide: 1, logic: 2 },
      rent: 0.3,
      inputPorts: 1,
      outputPorts: 2,
      ...memories(256, 64, 128, 256),
    },
  },
};

export async function compareArea(name: string, description: MachineDescription): Promise<Row> {
  return withArrayDesign(description, async ({ design, synthesis }, machine) => ({
    machine: name,
    ...besideYosys(arrayArea(machine), await synthesize(design, synthesis)),
  }));
}

/** A part of each family that the model tells apart. */
const PARTS = ['xc7v2000t', 'xcvu9p'];

function onEachPart(
  machines: Readonly<Record<string, MachineDescription>>,
): Record<string, MachineDescription> {
  return Object.fromEntries(
    PARTS.flatMap((part) =>
      Object.entries(machines).map(([name, machine]) => [`${name}, ${part}`, { ...machine, part }]),
    ),
  );
}

export const areaSuite: Suite = {
  summary: "the array's area model beside Yosys",
  isDefault: false,
  run: () => compareAreas(compareArea, onEachPart(CALIBRATION), onEachPart(VALIDATION)),
};
