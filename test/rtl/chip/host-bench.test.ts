import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { HOST_PORTS } from '../../../rtl/chip/host.js';
import { scriptFiles } from '../../../rtl/chip/script.js';
import type { Step } from '../../../rtl/chip/steps.js';
import { runBench } from '../../../rtl/generator/bench-run.js';
import { LIBRARY_FOLDER, libraryFiles } from '../../../rtl/tools/design.js';
import { buildSimulation, type Simulation } from '../../../rtl/tools/simulate.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';

/** A slave that answers every read with 1, and has the fault that a plusarg names. */
const SLAVE = `module top;
  ${HOST_PORTS.map(({ name, width }) => `wire [${width - 1}:0] ${name};`).join(' ')}
  wire [63:0] dram_side_data;
  wire [63:0] dram_side_word = 0, dram_words = 0;
  wire [31:0] dram_side_address;
  wire [7:0] dram_side_channel;
  wire dram_side_write;
  tb_chip_host #(.SCRIPT("script.txt"), .CYCLES(64), .UNFINISHED_BITS(1)) host (.*);
  reg [127:0] fault;
  initial if (!$value$plusargs("fault=%s", fault)) fault = 0;
  reg answers = 0, flips = 0;
  always @(posedge aclk) begin
    flips <= !flips;
    answers <= answers ? !s_axi_rready : s_axi_arvalid && fault != "silent";
  end
  assign {s_axi_arready, s_axi_rvalid, s_axi_rresp} = {!answers, answers, 2'd0};
  assign s_axi_rdata = fault == "unsteady" && !s_axi_rready ? flips : 1;
  assign {s_axi_awready, s_axi_wready, s_axi_bresp, s_axi_bvalid} = fault == "unasked";
  assign {m_axis_tdata, m_axis_tlast, m_axis_tvalid} = fault == "chatty";
  assign irq = fault == "unknown" ? 1'bx : 1'b0;
endmodule`;

const scriptText = (steps: readonly Step[]) => String(scriptFiles(steps, 0)[0][1]);

describeWithTools(['iverilog', 'vvp'], "the chip's test bench, on a faulty slave", () => {
  const folder = scratchFolder();
  let simulation: Simulation;
  beforeAll(async () => {
    const files = libraryFiles(['tb_chip_host']);
    for (const file of files) copyFileSync(join(LIBRARY_FOLDER, file), join(folder, file));
    writeFileSync(join(folder, 'top.v'), SLAVE);
    const reads = Array.from({ length: 20 }, () => ['read', 0, 1] as const);
    writeFileSync(join(folder, 'script.txt'), scriptText([['stalls', 5, 5], ...reads]));
    writeFileSync(join(folder, 'endless.txt'), scriptText([['idle', 100, 0]]));
    writeFileSync(join(folder, 'cut.txt'), scriptText(reads).slice(0, 40));
    writeFileSync(join(folder, 'short.txt'), scriptText([['values', 0, new Uint32Array(4)]]));
    writeFileSync(join(folder, 'expected.bin'), Uint32Array.of(2, 1, 1));
    simulation = await buildSimulation('icarus', { folder, files: [...files, 'top.v'], top: 'top' });
  });
  afterAll(() => simulation?.dispose());

  it('passes the slave without a fault', async () => {
    expect(await runBench(simulation)).toMatchObject({ passed: true, compared: 20 });
  });

  it.each([
    [{ fault: 'silent' }, 'the chip does not answer'],
    [{ fault: 'unsteady' }, "a read's data changed before it was taken"],
    [{ fault: 'unasked' }, "a write's response came unasked"],
    [{ fault: 'chatty' }, 'after its last point'],
    [{ fault: 'unknown' }, 'an output is unknown'],
    [{ script: 'endless.txt' }, 'the run does not end'],
  ])('fails with %o', async (plusargs, message) => {
    expect(await runBench(simulation, plusargs)).toMatchObject({
      passed: false,
      log: expect.stringContaining(message),
    });
  });

  it('refuses a script that is cut short', async () => {
    await expect(runBench(simulation, { script: 'cut.txt' })).rejects.toThrow('of the script is missing');
    await expect(runBench(simulation, { script: 'short.txt' })).rejects.toThrow('is cut short');
  });
});
