import { expect, it } from 'vitest';
import { alikeModules } from '../../../rtl/tools/alike-modules.js';
import { mapDesign } from '../../../rtl/tools/synthesize.js';
import { timeDesign, timeModule, type TimingOptions } from '../../../rtl/tools/timing.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';
import { writeDesign } from './designs.js';

const scratch = scratchFolder();

// The circuits are built of primitives, so that each sum below can be done by hand from Yosys's xilinx/cells_sim.v.
const CLOCK_TO_Q = 303;
const FLIP_FLOP = (d: string, q: string): string =>
  `FDRE ${q}_cell (.C(clk), .CE(1'b1), .R(1'b0), .D(${d}), .Q(${q}));`;

async function picoseconds(
  top: string,
  text: string,
  options?: TimingOptions,
): Promise<Record<string, number>> {
  const { paths } = await timeDesign(writeDesign(scratch, top, text), { count: 50, ...options });
  return Object.fromEntries(paths.map(({ to, ns }) => [to.replace(/\[\d+\]$/, ''), Math.round(1000 * ns)]));
}

describeWithTools(['yosys'], 'the timing check', () => {
  it('adds the delay of each pin on the way through LUTs, multiplexers and a carry chain', async () => {
    const text = `module chain (input clk, input [5:0] x, output sum, cleared);
      wire first, second, wide;
      wire [3:0] low, high, bits;
      LUT6 #(.INIT(64'h6996966996696996)) a (.I0(x[0]), .I1(x[1]), .I2(x[2]), .I3(x[3]), .I4(x[4]), .I5(x[5]), .O(first));
      LUT2 #(.INIT(4'h6)) b (.I0(x[0]), .I1(first), .O(second));
      MUXF7 c (.I0(x[1]), .I1(x[2]), .S(second), .O(wide));
      CARRY4 d (.CI(1'b0), .CYINIT(1'b0), .DI(4'd0), .S({x[2:0], wide}), .CO(low));
      CARRY4 e (.CI(low[3]), .CYINIT(1'b0), .DI(4'd0), .S(x[3:0]), .CO(high));
      CARRY4 f (.CI(high[3]), .CYINIT(1'b0), .DI(4'd0), .S(x[3:0]), .O(bits));
      ${FLIP_FLOP('bits[1]', 'sum')}
      FDRE g (.C(clk), .CE(1'b1), .R(first), .D(x[0]), .Q(cleared));
    endmodule`;
    const { longestPathNs, paths } = await timeDesign(writeDesign(scratch, 'chain', text));
    expect(longestPathNs).toBe((CLOCK_TO_Q + 642 + 127 + 296 + 508 + 114 + 334) / 1000);
    expect(paths[0].cells.map(({ cell, name }) => `${cell} ${name}`)).toEqual([
      'input x[0]',
      'LUT6 first',
      'LUT2 second',
      'MUXF7 wide',
      'CARRY4 low[3]',
      'CARRY4 high[3]',
      'CARRY4 bits[1]',
      'FDRE.D sum_cell',
    ]);
    expect(paths[1]).toMatchObject({ to: 'g', ns: (CLOCK_TO_Q + 642 + 404) / 1000 });
  });

  it('times reads and writes of shift registers, LUT RAM and block RAM', async () => {
    const text = `module memories (input clk, d, input [13:0] a, output tap, chased, lone, output [15:0] raw, registered);
      SRL16E line (.CLK(clk), .CE(1'b1), .D(d), .A0(1'b1), .A1(1'b1), .A2(1'b0), .A3(1'b0), .Q(tap));
      RAM64X1D few (.WCLK(clk), .WE(d), .D(d), .A0(a[0]), .DPRA0(tap), .DPO(chased));
      RAM256X1S single (.WCLK(clk), .WE(d), .D(d), .A(a[7:0]), .O(lone));
      RAMB18E1 #(.DOA_REG(0), .DOB_REG(1)) many (.CLKARDCLK(clk), .CLKBWRCLK(clk), .ADDRARDADDR(a), .DIADI({16{tap}}),
        .DOADO(raw), .DOBDO(registered));
    endmodule`;
    expect(await picoseconds('memories', text)).toEqual({
      tap: 1472,
      line: CLOCK_TO_Q + 173,
      chased: 1472 + 642,
      few: CLOCK_TO_Q + 654,
      lone: 1153 + 217 + 175 + 104,
      single: CLOCK_TO_Q + 654,
      raw: 2454,
      registered: 882,
      many: 1472 + 737,
    });
  });

  it('times a DSP block by the registers that it uses', async () => {
    const block = (name: string, a: number, m: number, p: number): string =>
      `DSP48E1 #(.AREG(${a}), .BREG(${a}), .MREG(${m}), .PREG(${p}), .ADREG(0), .CREG(0), .DREG(0))
        ${name} (.CLK(clk), .A(a), .B(b), .P(${name}_p));`;
    const text = `module products (input clk, input [29:0] a, input [17:0] b, output [47:0] bare_p, middle_p, last_p, full_p);
      ${block('bare', 0, 0, 0)} ${block('middle', 0, 1, 0)} ${block('last', 0, 0, 1)} ${block('full', 1, 1, 1)}
    endmodule`;
    expect(await picoseconds('products', text)).toEqual({
      bare_p: CLOCK_TO_Q + 2823,
      middle: CLOCK_TO_Q + 1416,
      middle_p: 1671,
      last: CLOCK_TO_Q + 2739,
      last_p: 329,
      full: CLOCK_TO_Q + 324,
      full_p: 329,
    });
  });

  const nested = writeDesign(
    scratch,
    'nested',
    `module stage #(parameter PRELOAD = 0, IMAGE = "") (input in, go, output out);
      LUT2 #(.INIT(4'h6)) gate (.I0(in), .I1(go), .O(out));
    endmodule
    module nested (input clk, x, go, output y);
      wire p, q, r;
      stage #(.IMAGE("one.hex")) one (x, go, p);
      stage #(.IMAGE("two.hex")) two (p, go, q);
      stage #(.IMAGE("three.hex")) three (q, go, r);
      ${FLIP_FLOP('r', 'y')}
    endmodule`,
  );

  it('follows paths and counts loads across kept modules', async () => {
    const { longestPathNs, fanOuts, paths } = await timeDesign(nested, { keep: ['stage'] });
    expect(longestPathNs).toBe((CLOCK_TO_Q + 3 * 238) / 1000);
    expect(paths[0].cells.map(({ name }) => name).slice(1, 4)).toEqual(['one.out', 'two.out', 'three.out']);
    expect(fanOuts[0]).toEqual({ net: 'go', loads: 3 });
  });

  it('maps modules once that differ only in images that they do not load', async () => {
    const netlist = await mapDesign(nested, { family: 'xc7', keep: ['stage'] });
    const pairs = alikeModules(netlist);
    expect(pairs).toHaveLength(2);
    expect(new Set(pairs.flat()).size).toBe(3);
  });

  it('puts flip-flops on the pins of a black box', async () => {
    const { longestPathNs, resources } = await timeDesign(nested, { blackBoxes: ['stage'] });
    expect(longestPathNs).toBe(CLOCK_TO_Q / 1000);
    expect(resources.luts).toBe(0);
  });

  it('refuses a combinational loop', async () => {
    const text = `module ring (input x, output y);
      LUT2 #(.INIT(4'h6)) gate (.I0(x), .I1(y), .O(y));
    endmodule`;
    await expect(picoseconds('ring', text)).rejects.toThrow('a combinational loop runs through y');
  });

  it('sees a delay line end in a flip-flop, with shift registers before it', async () => {
    const { paths, resources } = await timeModule('delay_line', { parameters: { WIDTH: 2, CYCLES: 9 } });
    expect(resources).toMatchObject({ shiftRegisterLuts: 2, flipFlops: 2 });
    expect(paths[0].cells.map(({ cell }) => cell)).toEqual(['SRL16E', 'FDRE.D']);
  });

  it('times a library module with its parameters set and an input tied', async () => {
    const parameters = { WIDTH: 5, CYCLES: 1 };
    const stalling = await timeModule('delay_line', { parameters });
    expect(stalling).toMatchObject({ longestPathNs: (CLOCK_TO_Q + 109) / 1000, resources: { flipFlops: 5 } });
    const running = await timeModule('delay_line', { parameters, tie: { enable: 1 } });
    expect(running.longestPathNs).toBe(CLOCK_TO_Q / 1000);
    await expect(timeModule('delay_line', { tie: { enabel: 1 } })).rejects.toThrow('enabel');
    await expect(timeModule('delay_line', { parameters: { WIDHT: 1 } })).rejects.toThrow('WIDHT');
    await expect(timeModule('absent')).rejects.toThrow('no Verilog module "absent"');
  });
});
