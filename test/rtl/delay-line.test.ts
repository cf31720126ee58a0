import { join } from 'node:path';
import { expect, it } from 'vitest';
import { LIBRARY_FOLDER } from '../../rtl/tools/design.js';
import { buildSimulation } from '../../rtl/tools/simulate.js';
import { describeWithTools, scratchFolder } from '../support/tools.js';
import { writeDesign } from './tools/designs.js';

const scratch = scratchFolder();

describeWithTools(['iverilog'], 'delay_line', () => {
  it.each([0, 1, 2, 3, 40])('delays by %i enabled cycles', async (cycles) => {
    const design = writeDesign(
      scratch,
      'counting',
      `module counting;
        reg clk = 0, enable;
        reg [7:0] count = 0;
        wire [7:0] out;
        integer cycle;
        delay_line #(.WIDTH(8), .CYCLES(${cycles})) line (.clk(clk), .enable(enable), .in(count), .out(out));
        initial for (cycle = 0; cycle < 90; cycle = cycle + 1) begin
          enable = cycle % 3 != 0;
          #1 if (count >= ${cycles}) $display("%0d", count - out);
          clk = 1;
          #1 clk = 0;
          count = count + enable;
        end
      endmodule`,
    );
    design.files.push(join(LIBRARY_FOLDER, 'delay_line.v'));
    const simulation = await buildSimulation('icarus', design);
    const lags = await simulation.run().finally(simulation.dispose);
    expect(new Set(lags.trim().split('\n'))).toEqual(new Set([String(cycles)]));
  });
});
