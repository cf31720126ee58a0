import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { LIBRARY_FOLDER, libraryFiles } from '../../../rtl/tools/design.js';
import { buildSimulation, type Simulation } from '../../../rtl/tools/simulate.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';
import { writeDesign } from '../tools/designs.js';

const scratch = scratchFolder();

/** What each does to a read and a write of two beats, just before the addresses are offered. */
const FAULTS = [
  ['araddr = 8176', /AR burst at \w+ crosses 4 KB/],
  ['awaddr = 8176', /AW burst at \w+ crosses 4 KB/],
  ['araddr = 4104', /AR address \w+ is not aligned/],
  ['araddr = 0', /AR burst at \w+ is out of range/],
  ['awaddr = 4096 + 16 * 299', /AW burst at \w+ is out of range/],
  ['arburst = 2', /AR burst is not INCR/],
  ['awsize = 3', /AW size is not the bus's width/],
  ["arlen = 'bx", /AR is unknown/],
  ["wdata = 'bx", /W is unknown/],
  ["rready = 'bx", /R is unknown/],
  ['awlen = 0', /WLAST does not match/],
  ['awlen = 2', /WLAST does not match/],
  ['wavers = 1', /W changed while it waited/],
] as const;

describeWithTools(['iverilog'], "the test bench's DRAM", () => {
  let simulation: Simulation;
  beforeAll(async () => {
    const design = writeDesign(
      scratch,
      'master',
      `module master;
        reg clk = 0, reset = 1, arvalid = 0, awvalid = 0, wvalid = 0, wlast = 0, rready = 1, wavers = 0;
        reg [63:0] araddr = 4096, awaddr = 4096;
        reg [7:0] arlen = 1, awlen = 1;
        reg [2:0] awsize = 4;
        reg [1:0] arburst = 1;
        reg [127:0] wdata = 5;
        wire wready;
        wire [63:0] words;
        integer fault;
        tb_dram #(.BITS(128), .ID_BITS(1), .BEATS(300), .LATENCY(9), .RATE(20000)) dram (
          .clk(clk), .reset(reset), .base_page(52'd1), .words(words), .side_channel(8'hff),
          .arvalid(arvalid), .arid(1'b0), .araddr(araddr), .arlen(arlen), .arsize(3'd4), .arburst(arburst), .rready(rready),
          .awvalid(awvalid), .awid(1'b0), .awaddr(awaddr), .awlen(awlen), .awsize(awsize), .awburst(2'd1),
          .wvalid(wvalid), .wready(wready), .wdata(wdata), .wstrb(16'hffff), .wlast(wlast), .bready(1'b1));
        always #1 clk = !clk;
        always @(posedge clk) begin
          if (wvalid && wready) {wvalid, wlast} <= {!wlast, 1'b1};
          if (wavers) wdata <= wdata + 1;
        end
        initial begin
          @(negedge clk) reset = 0;
          if ($value$plusargs("fault=%d", fault))
            case (fault) ${FAULTS.map(([change], at) => `${at}: ${change};`).join(' ')} endcase
          {arvalid, awvalid, wvalid} = 7;
          @(negedge clk) {arvalid, awvalid} = 0;
          #100 $display("moved %0d", words);
          $finish;
        end
      endmodule`,
    );
    design.files.push(...libraryFiles(['tb_dram']).map((file) => join(LIBRARY_FOLDER, file)));
    simulation = await buildSimulation('icarus', design);
  });
  afterAll(() => simulation.dispose());

  it('serves a master that keeps the rules', async () => {
    expect(await simulation.run()).toContain('moved 8');
  });

  it.each(FAULTS.map(([change, message], fault) => ({ change, message, fault })))(
    'stops at $change',
    async ({ message, fault }) => {
      await expect(simulation.run({ fault })).rejects.toThrow(message);
    },
  );
});
