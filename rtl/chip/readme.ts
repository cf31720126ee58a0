/** The README of an exported chip. */
import type { WholeChip } from '../../compiler/machine/chip.js';
import { peCount } from '../../compiler/machine/machine.js';
import { portsSection, useSection } from '../generator/readme.js';
import { HEADER_FILE } from './header.js';
import { HOST_PORTS } from './host.js';
import { REFUSED_ACCESSES, registerTable } from './registers.js';
import { SCRIPT_FILE } from './script.js';
import { CHIP_MODULE } from './top.js';

export const MEMORY_FILE = 'host/memory.hex';

const PORT_NOTES: Readonly<Record<string, string>> = {
  aclk: 'The one clock; everything acts on its rising edge.',
  aresetn: 'Synchronous, and active low. Hold it for 16 cycles.',
  m_axis_tdata: 'AXI-Stream: a binary64 of an accepted point. The time comes first.',
  m_axis_tlast: 'AXI-Stream: the last word of a point.',
  irq: 'High from an exit or a pause until the next START.',
};

export function chipReadme(machine: WholeChip): string {
  const { mesh } = machine;
  const notes = HOST_PORTS.map(({ name }) => [
    name,
    PORT_NOTES[name] ?? (name.startsWith('s_axi') ? 'AXI4-Lite.' : 'AXI-Stream.'),
  ]);
  return `# SPICE² chip

A circuit simulator with ${peCount(machine.array)} PEs for devices, ${peCount(machine.controller)} for control and a mesh of ${mesh.columns} × ${mesh.rows}, exported by spicesq. The top module is \`${CHIP_MODULE}\`. It needs no vendor core, and nothing is preloaded.

${useSection(machine.clockMHz)}
| \`${HEADER_FILE}\` | the registers, memories, states and named words, for C |
| \`${MEMORY_FILE}\` | the shared memory at the start, with the options and the operating point |

${portsSection(HOST_PORTS, Object.fromEntries(notes) as Record<string, string>)}

## Registers

${registerTable()}

${REFUSED_ACCESSES} Read the counters while the chip is idle, the low word first.

## A run

\`driveDeck\` in the spicesq library does all of this over any bus, and \`${SCRIPT_FILE}\` lists its accesses for this circuit.

1. Check ID, VERSION and MACHINE. Write CLEAR, and 0 to SOLVE.
2. Load every word of each of \`SPICESQ_PROGRAM_MEMORIES\`, and write \`${MEMORY_FILE}\` to the shared memory from word 0.
3. Write \`SPICESQ_FIRST_STATE\` to STATE, and START. Take points from the stream until BUSY and STREAMING are both 0.
4. The first stop is BAD_PIVOT, since the mesh is empty. Load \`SPICESQ_SOLVE_MEMORIES\`, and write 1 to SOLVE. Write \`SPICESQ_GUARD_LIMIT\` to \`SPICESQ_WORD_GUARD_LIMIT\`, take 1 from \`SPICESQ_WORD_ITERATION\`, and start \`SPICESQ_STATE_NEWTON\`.
5. DONE ends the transient, if the time has reached the stop time. A deck with a long PWL source or a delay also gives DONE earlier, and then needs the driver to write its next values. A later BAD_PIVOT needs the compiler: the driver reads the matrix, pivots, loads a new solve and starts \`SPICESQ_STATE_NEWTON\`. After NO_CONVERGENCE it tries to cross a jump, and ALARM means that a model stopped itself.

## Another circuit

The logic depends on \`machine.json\` alone. \`spicesq rtl DECK --machine machine.json --out OTHER\` compiles another deck for it, or says which key is too small. The test bench runs that deck when given \`+script=OTHER/${SCRIPT_FILE}\`; \`+seed=N\` changes its random pauses. \`tb/tb_chip_host.v\` describes a script's lines.
`;
}
