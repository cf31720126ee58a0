import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadRanges, packed } from '../../../rtl/generator/loading.js';
import { input, instance, output, printModule, sameNames } from '../../../rtl/generator/verilog.js';
import { LIBRARY_FOLDER } from '../../../rtl/tools/design.js';
import { buildSimulation } from '../../../rtl/tools/simulate.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';
import { writeDesign } from '../tools/designs.js';

const scratch = scratchFolder();

describeWithTools(['iverilog'], 'the load port', () => {
  it('writes nothing for a load out of range, which a range check reports', async () => {
    const depths = [1, 5, 0, 8, 2, 600, 3, 2 ** 24, 2 ** 24 - 1];
    const memories = depths.map((depth) => ({ depth }));
    const bus = { clk: 'clk', valid: "1'b1", memory: 'memory', address: 'address' };
    const present = [...depths.keys()].filter((memory) => depths[memory] > 0);
    const ranges = {
      ...loadRanges(present.map((memory) => memories[memory])),
      BITS: 40,
      FIRSTS: packed(
        40,
        present.map((memory) => memory * 2 ** 24),
      ),
    };
    const loader = printModule({
      name: 'loader',
      description: [],
      ports: [
        input('clk'),
        input('memory', 16),
        input('address', 24),
        output('strobes', 9),
        output('is_within'),
      ],
      items: [
        instance('load_port', 'port', loadRanges(memories), { ...bus, ...sameNames('strobes') }),
        instance('chip_range', 'range', ranges, {
          clk: 'clk',
          position: '{memory, address}',
          is_within_2: 'is_within',
        }),
      ],
    });
    const loads = [...depths.keys(), 9, 16, 0x4001].flatMap((memory) =>
      [0, 1, 2, 3, 4, 5, 7, 8, 599, 600, 1024, 2 ** 23, 2 ** 24 - 1].map((address) => [memory, address]),
    );
    const design = writeDesign(
      scratch,
      'loading',
      `${loader}
      module loading;
        reg clk = 0;
        reg [15:0] memory;
        reg [23:0] address;
        wire [8:0] strobes;
        wire is_within;
        loader loader (clk, memory, address, strobes, is_within);
        task load(input [15:0] number, input [23:0] word); begin
          {memory, address} = {number, word};
          repeat (4) #1 clk = !clk;
          $display("%0d %b", strobes, is_within);
        end endtask
        initial begin ${loads.map((load) => `load(${load.join(', ')});`).join('\n')} end
      endmodule`,
    );
    design.files.push(join(LIBRARY_FOLDER, 'load_port.v'), join(LIBRARY_FOLDER, 'chip_range.v'));
    const simulation = await buildSimulation('icarus', design);
    const lines = (await simulation.run().finally(simulation.dispose)).trim().split('\n');
    expect(lines).toEqual(
      loads.map(([memory, address]) => (address < depths[memory] ? `${2 ** memory} 1` : '0 0')),
    );
  });
});
