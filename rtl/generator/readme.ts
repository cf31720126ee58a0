/** The sections that the README of every exported folder has. */
import { BENCH_MODULE } from './project.js';
import type { Port } from './verilog.js';

/** It ends in the table of the folder's paths, so a design may add rows of its own. */
export function useSection(clockMHz: number): string {
  return `## Use

Run these in this folder, since paths are relative to it. The test bench prints PASS, or FAIL with a status that is not 0.

    verilator --binary --timing -j 0 --top-module ${BENCH_MODULE} -f tb.f && obj_dir/V${BENCH_MODULE}
    iverilog -g2012 -s ${BENCH_MODULE} -o tb.vvp -f tb.f && vvp -n tb.vvp
    yosys -s synth.ys
    vivado -mode batch -source synth.tcl -tclargs PART

\`clock.xdc\` asks for ${clockMHz} MHz. That rate is assumed: no vendor timing was run. The Vivado script, which is untried, keeps \`routed.dcp\` and fails on negative slack.

| Path | Holds |
| --- | --- |
| \`src/\`, \`files.f\` | the design |
| \`tb/\`, \`tb.f\`, \`vectors/\` | the test bench, and the emulator's words and cycle count |
| \`images/\`, \`memories.txt\` | the program: each memory's number, depth and \`$readmemh\` image |
| \`machine.json\` | the machine description |`;
}

export function portsSection(ports: readonly Port[], notes: Readonly<Record<string, string>>): string {
  const rows = ports.map(
    ({ name, direction, width }) => `| \`${name}\` | ${direction} | ${width} | ${notes[name]} |`,
  );
  return `## Ports

| Port | Direction | Bits | Meaning |
| --- | --- | --- | --- |
${rows.join('\n')}`;
}
