/** The README of an exported chip. */
import { chipDram } from '../../compiler/image/chip-dram.js';
import type { WholeChip } from '../../compiler/machine/chip.js';
import { peCount } from '../../compiler/machine/machine.js';
import { portsSection, useSection } from '../generator/readme.js';
import { DRIVER_FILES, HEADER_FILE } from './header.js';
import { HOST_PORTS, resetTail } from './host.js';
import { REFUSED_ACCESSES, registerTable } from './registers.js';
import { RUN_FILE } from './run-file.js';
import { SCRIPT_FILE } from './script.js';
import { CHIP_MODULE } from './top.js';

const PORT_NOTES: Readonly<Record<string, string>> = {
  aclk: 'The one clock; everything acts on its rising edge.',
  aresetn: 'Synchronous, and active low. Hold it for 16 cycles.',
  m_axis_tdata: 'AXI-Stream: a binary64 of an accepted point. The time comes first.',
  m_axis_tlast: 'AXI-Stream: the last word of a point.',
  irq: 'High while IRQ_PENDING has a bit of IRQ_ENABLE. After reset that is from an exit or a pause until the next START.',
};

export function chipReadme(machine: WholeChip): string {
  const { mesh, dram } = machine;
  const { channels, idBits } = chipDram(machine);
  const notes = HOST_PORTS.map(({ name }) => [
    name,
    PORT_NOTES[name] ?? (name.startsWith('s_axi') ? 'AXI4-Lite.' : 'AXI-Stream.'),
  ]);
  return `# SPICE² chip

A circuit simulator with ${peCount(machine.array)} PEs for devices, ${peCount(machine.controller)} for control and a mesh of ${mesh.columns} × ${mesh.rows}, exported by spicesq. The top module is \`${CHIP_MODULE}\`. It needs no vendor core, and nothing is preloaded.

${useSection(machine.clockMHz)}
| \`${HEADER_FILE}\` | the registers, memories, states and named words, for C |
| \`${DRIVER_FILES.join('`, `')}\` | a C99 driver that runs this circuit, and the functions that it needs of your board |
| \`${RUN_FILE}\` | all that the driver and the test bench put into DRAM, and the stops that they expect |

${portsSection(HOST_PORTS, Object.fromEntries(notes) as Record<string, string>)}

The chip also has an AXI4 master \`m_axi_dramN_*\` for each of its ${channels.length} channel(s) of DRAM, with ${dram.bits} data bits, 64 address bits and ${idBits} of ID. Reset what it is connected to along with the chip. For ${resetTail(machine)} cycles after a reset, an access waits for its answer.

## Registers

${registerTable()}

Read the counters while the chip is idle, the low word first. ${REFUSED_ACCESSES}

## A run

Write the \`spicesq_board_*\` functions of \`${DRIVER_FILES[0]}\`, and then:

    const char *failure = spicesq_load();
    if (!failure) failure = spicesq_run();

1. The host sets each channel's DRAM_BASE, and the ring.
2. It copies a script to DRAM, and writes SCRIPT_BEAT and SCRIPT_VALUES. A script is a list of runs: a 32-bit head with a register's offset in bits 7:0 and a count in bits 31:8, and that many values. Three of them load the program, the first pivots, and the vectors with STATE.
3. It writes START, and takes points until BUSY and STREAMING are both 0. Point n lies in place n mod RING_POINTS, and each place starts on a beat.
4. DONE ends the transient, if the time has reached the stop time. A deck with a long PWL source or a delay also gives DONE earlier, BAD_PIVOT asks for new pivots, and NO_CONVERGENCE for help over a jump. \`${RUN_FILE}\` has the answer to each such stop of this very run, and the driver fails at any other. ALARM means that a model stopped itself.

\`driveDeck\` in the spicesq library has the compiler at hand, so it answers any stop. It also works with no way to DRAM, through the registers and the stream.

## Another circuit

The logic depends on \`machine.json\` alone. \`spicesq rtl DECK --machine machine.json --out OTHER\` compiles another deck for it, or says which key is too small. The test bench runs that deck when given \`+script=OTHER/${SCRIPT_FILE}\`, if its own DRAM is large enough. \`+stream\` takes the points from the stream, \`+dram_stalls=N\` makes DRAM up to N cycles late, and \`+seed=N\` changes all random pauses. \`tb/tb_chip_host.v\` describes a script's lines.
`;
}
