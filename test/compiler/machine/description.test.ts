import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mapGraph } from '../../../compiler/array/compile.js';
import {
  completeMachine,
  describeMachine,
  readMachineDescription,
} from '../../../compiler/machine/description.js';
import { FatTree, NO_WIRE } from '../../../compiler/machine/fat-tree.js';
import { InputError } from '../../../compiler/support/diagnostics.js';
import { randomGraph } from '../../support/random-graph.js';
import { scratchFolder } from '../../support/tools.js';

describe('a machine description', () => {
  const file = join(scratchFolder(), 'machine.json');
  const read = (text: string) => (writeFileSync(file, text), readMachineDescription(file));

  it('round-trips, and maps the same graph onto the same machine', async () => {
    const graph = randomGraph(2, 80);
    const { machine } = await mapGraph(graph, { machine: { clockMHz: 150, array: { pes: 18, tiles: 2 } } });
    const description = read(JSON.stringify(describeMachine(machine)));
    expect(completeMachine(description)).toEqual(machine);
    expect((await mapGraph(graph, { machine: description })).machine).toEqual(machine);
  });

  it('may have a byte-order mark, comments and a trailing comma', () => {
    expect(read('\ufeff{ // small\r\n "array": { "pes": 8, } }')).toEqual({ array: { pes: 8 } });
  });

  it.each([
    ['{\n "array": { "pes": 0 } }', 2, 20, /array.pes: must be a whole number from 1/],
    ['{ "array": {\n"rnet": 1 } }', 2, 9, /rnet/],
    ['{ "array": { "rent": 1.5 } }', 1, 22, /from 0 to 1/],
    ['{ "latency": { "add": 3 } }', 1, 23, /from 8 .* padded, not shortened/],
    [
      '{ "array": { "pes": 9, "operators": { "add": 2 } } }',
      1,
      21,
      /9 PEs are not a whole number of tiles of the 2/,
    ],
    ['{ "array": { "operators": ["add", "fma"] } }', 1, 35, /one of add, multiply/],
    ['{ "array": { "operators": ["add"], "inputPorts": 3 } }', 1, 50, /root takes at most 2/],
    ['{ "array": { "pes": 2, "tiles": 4 } }', 1, 33, /4 tiles need more/],
    ['{ "version": 3 }', 1, 14, /newer spicesq/],
    ['{ "part": "xc0" }', 1, 11, /xc6vlx760/],
    ['{ "clockMHz": 1, "clockMHz": 2 }', 1, 18, /twice/],
    ['{ "array": \n', 2, 1, /not valid JSON/],
    ['', 1, 1, /not valid JSON/],
  ])('refuses %j with its place', (text, line, column, cause) => {
    expect(() => read(text)).toThrow(InputError);
    expect(() => read(text)).toThrow(cause);
    expect(() => read(text)).toThrow(expect.objectContaining({ place: { file, line, column } }));
  });
});

describe('the fat tree', () => {
  it.each([
    [0, 15, 1],
    [0.5, 24, 4],
    [1, 32, 8],
  ])(
    'of 16 PEs at Rent parameter %d has %i switches a plane and a bisection of %i',
    (rent, switches, bisection) => {
      const tree = new FatTree({ pes: 16, rent, inputPorts: 1, outputPorts: 1 });
      expect([tree.switches.length / 2, tree.lanes(3) / 2]).toEqual([switches, bisection]);
    },
  );

  it('drives each wire once, for any number of PEs', () => {
    for (const pes of [1, 2, 5, 11, 16]) {
      const tree = new FatTree({ pes, rent: 0.6, inputPorts: 2, outputPorts: 3 });
      const driven = tree.switches.flatMap(({ outputs }) => outputs).filter((wire) => wire !== NO_WIRE);
      expect(new Set(driven).size).toBe(driven.length);
      expect(driven).toHaveLength(tree.wireCount - pes - 2);
    }
  });
});
