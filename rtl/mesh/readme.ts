/** The README of an exported mesh. */
import { hasStreams } from '../../compiler/image/mesh-dram.js';
import { HOST_READ_CYCLES, type MeshMachine } from '../../compiler/machine/mesh.js';
import { LOAD_PORT_NOTES } from '../generator/loading.js';
import { portsSection, useSection } from '../generator/readme.js';
import { TOP_MODULE, meshPorts } from './top.js';
import { HOST_SCRIPT } from './vectors.js';

const PORT_NOTES: Readonly<Record<string, string>> = {
  clk: 'The one clock; everything acts on its rising edge.',
  reset:
    'Synchronous. Hold it for four cycles. It keeps the program, but if it cuts a run short, load all images again.',
  start: 'A one-cycle pulse while `busy` is low starts a run.',
  busy: 'High from the cycle after `start` until `done`.',
  done: 'High from the end of a run until the next `start` or `reset`.',
  load_valid: 'Writes `load_data` to a memory. Only while `busy`, `start` and `host_valid` are low.',
  ...LOAD_PORT_NOTES,
  host_valid: 'One bit a host port. It moves a word in this cycle, and is ignored while `busy` is high.',
  host_write: 'High writes an input; low reads an output.',
  host_address:
    'The low 41 bits of a line in `host/`, for each port: from bit 0, word 23, memory 2 and PE 16.',
  host_value: 'The binary64 to write, for each port.',
  read_valid: `High ${HOST_READ_CYCLES} cycles after a read.`,
  read_value: 'The binary64 that was read, for each port; 0 while `read_valid` is low.',
};

const DRAM_SECTION = `## DRAM

The instructions that have no room on chip are read from DRAM in every run. Each channel N is an AXI4 master, \`m_axi_dramN_*\`, which only reads. Before a run, put \`images/dramN.hex\` (one beat a line) at an address that is a multiple of 4096, and hold that address divided by 4096 on \`dramN_base_page\`. \`dram_fault\` stays high after an error response, until a reset. The cycles of a run then depend on the memory, and its results do not.

`;

const ULTRA_NOTE =
  'The instructions are in UltraRAM, which cannot be preloaded. Before the first run, write every image in `memories.txt` through the load port.\n\n';

export function meshReadme({ mesh }: MeshMachine): string {
  return `# SPICE² token mesh

${mesh.columns} × ${mesh.rows} PEs, exported by spicesq with a program preloaded. The top module is \`${TOP_MODULE}\`, and it needs no vendor core.

${useSection(mesh.clockMHz)}
| \`host/\` | the address of each input and each output, a line for each |

${portsSection(meshPorts(mesh), PORT_NOTES)}

${hasStreams(mesh) ? DRAM_SECTION : ''}## A run

${mesh.ultraRam.includes('instructions') ? ULTRA_NOTE : ''}1. Write the inputs. Line n of \`host/inputs.hex\` is input n's address; skip it if bit 41 is 0, since nothing reads it. Use the host port whose number is the address's PE modulo ${mesh.ports}. An input keeps its value from run to run.
2. Pulse \`start\`, and wait for \`done\`. The cycles in between never depend on the values.
3. Read the outputs at the addresses in \`host/outputs.hex\`.

For a matrix, the inputs are its entries column by column, each column by rising row, and then the right-hand side. The outputs are the solution, and then the guard on the pivots. \`${HOST_SCRIPT}\` shows these steps: its lines are \`write PORT ADDRESS VALUE\`, \`run CYCLES\` and \`read PORT ADDRESS VALUE\`.

## Another program

The logic depends on \`machine.json\` alone. \`spicesq rtl MATRIX --machine machine.json --out OTHER\` compiles another matrix for it, or says which memory is too small. Write every word of every image in \`OTHER/memories.txt\` through the load port, and go on with \`OTHER/host\`. The test bench does so when given \`+load=OTHER\`. The parameter \`PRELOAD=0\` builds the mesh with empty memories, and \`IMAGES\` moves the folder of images.
`;
}
