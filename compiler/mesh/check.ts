/**
 * Proves that mesh images compute a graph under any timing, sharing nothing with the mapper but the format.
 *
 * It runs the programs without a clock, on words that hold where their value came from. That shows that they
 * cannot deadlock, and that every overwrite is caused by the last read of the old value, so that no timing can
 * change what an instruction reads. Inputs are never overwritten and wait for nothing in the mesh, so this holds
 * however late they come. Then it walks back from the outputs and holds each origin to the graph.
 */
import { ScheduleFault } from '../array/check.js';
import { constantOf, inputIndexOf, opOf, operandOf, type Graph } from '../graph/graph.js';
import { Op, sameBits } from '../graph/operations.js';
import { readField, readValue } from '../image/memory-image.js';
import {
  DATA_WORD,
  NO_OPERATION,
  Store,
  meshFormat,
  programLength,
  readHostWord,
  accessOf,
  awaitedInputs,
  readAccess,
  storeDepths,
  storeOf,
  wordOf,
  valueAt,
  type HostWord,
  type MeshImages,
} from '../image/mesh-format.js';
import type { Mesh } from '../machine/mesh.js';

/**
 * Throws a `ScheduleFault` unless the images give every output of `graph`, run after run. `offeredAt` is, by input,
 * when it arrives during the run; each PE must then await its inputs, in that order.
 */
export function checkMeshImages(graph: Graph, mesh: Mesh, images: MeshImages, offeredAt?: Int32Array): void {
  if (images.inputs.depth !== graph.inputs.length || images.outputs.depth !== graph.outputs.length)
    throw new ScheduleFault("the host's tables do not list the graph's inputs and outputs");
  const checker = new Checker(mesh, images);
  checker.checkArrivals(offeredAt);
  checker.execute();
  checker.compare(graph);
}

const enum State {
  Parity0 = 0,
  Parity1 = 1,
  Empty = 2,
  Fixed = 3,
}

const NOBODY = -1;

class Checker {
  private readonly fields;
  /** Cells are the words of all PEs, memory after memory. By `Store`: its depth, and its first cell in a PE. */
  private readonly depths: readonly number[];
  private readonly offsets: readonly number[];
  private readonly cellsPerPe: number;
  private readonly state: Uint8Array;
  /** By cell: the instruction that computed its value, or the complement of the fixed cell that it came from. */
  private readonly origin: Int32Array;
  private readonly inputOf: Int32Array;
  private readonly lastReader: Int32Array;
  /** By cell: the PE and the instruction that wrote it. */
  private readonly writerPe: Int32Array;
  private readonly writer: Int32Array;
  /** By two PEs: the last instruction of the second that the first knows to have fired. */
  private readonly knows: Int32Array;
  /** Instructions are numbered through the whole mesh. By PE: its first. */
  private readonly first = [0];
  private readonly opcodes: Uint8Array;
  private readonly operands: Int32Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly images: MeshImages,
  ) {
    const pes = images.pes.length;
    this.fields = meshFormat(mesh).fields;
    const [results, received, inputs] = (this.depths = storeDepths(mesh));
    this.offsets = [0, results, results + received];
    this.cellsPerPe = results + received + inputs;
    const cells = pes * this.cellsPerPe;
    this.state = new Uint8Array(cells).fill(State.Empty);
    this.origin = new Int32Array(cells);
    this.inputOf = new Int32Array(cells).fill(NOBODY);
    this.lastReader = new Int32Array(cells);
    this.writerPe = new Int32Array(cells);
    this.writer = new Int32Array(cells);
    this.knows = new Int32Array(pes * pes).fill(NOBODY);
    images.pes.forEach((own, pe) => {
      if (programLength(own) > mesh.instructionWords)
        this.fail(`PE ${pe}'s program is longer than its memory`);
      this.first.push(this.first[pe] + programLength(own));
      own.data.forEach((image, store) => {
        for (let word = 0; word < image.depth; word++) {
          if (readField(image, word, DATA_WORD.fields.fixed))
            this.fix(this.cellOf(pe, accessOf(store, 2 * word)));
        }
      });
    });
    for (let index = 0; index < images.inputs.depth; index++) {
      const place = readHostWord(images.inputs, index);
      if (!place) continue;
      const cell = this.hostCell(place);
      if (place.store !== Store.Inputs || this.inputOf[cell] !== NOBODY)
        this.fail(`input ${index} has no word of its own`);
      this.inputOf[cell] = index;
      this.fix(cell);
    }
    this.opcodes = new Uint8Array(this.first[pes]);
    this.operands = new Int32Array(2 * this.first[pes]);
  }

  /** A PE takes a word to be there once it has counted more, so its inputs must fill its first words in order. */
  checkArrivals(offeredAt: Int32Array | undefined): void {
    const awaited = this.images.pes.map(awaitedInputs);
    if (!offeredAt && awaited.every((count) => count === 0)) return;
    if (awaited.reduce((sum, count) => sum + count) !== this.images.inputs.depth)
      this.fail('the PEs do not await as many inputs as the graph has');
    awaited.forEach((count, pe) => {
      for (let word = 0, last = -1; word < count; word++) {
        const input = this.inputOf[this.cellOf(pe, accessOf(Store.Inputs, 2 * word))];
        if (input === NOBODY) this.fail(`PE ${pe} awaits word ${word}, which no input fills`);
        if (!offeredAt) continue;
        if (offeredAt[input] <= last)
          this.fail(`input ${input} comes to PE ${pe} no later than the word before it`);
        last = offeredAt[input];
      }
    });
  }

  execute(): void {
    const next = this.first.slice(0, -1);
    for (let hasFired = true; hasFired;) {
      hasFired = false;
      for (let pe = 0; pe < next.length; pe++)
        for (; next[pe] < this.first[pe + 1] && this.fire(pe, next[pe]); next[pe]++) hasFired = true;
    }
    next.forEach((instruction, pe) => {
      if (instruction < this.first[pe + 1]) this.fail(`${this.nameOf(pe, instruction)} waits for ever`);
      const first = pe * this.cellsPerPe + this.offsets[Store.Received];
      for (let cell = first; cell < first + this.mesh.receivedWords; cell++) {
        if (this.state[cell] < State.Empty && this.lastReader[cell] === NOBODY)
          this.fail(`the packet of ${this.nameOf(this.writerPe[cell], this.writer[cell])} has no reader`);
      }
    });
  }

  compare(graph: Graph): void {
    const { images, origin, opcodes, operands, cellsPerPe, inputOf, offsets } = this;
    const holds = (cell: number, node: number): boolean => {
      if (opOf(graph, node) === Op.Input) return inputOf[cell] === inputIndexOf(graph, node);
      if (opOf(graph, node) !== Op.Const || inputOf[cell] !== NOBODY) return false;
      const store = cell % cellsPerPe < offsets[Store.Received] ? Store.Results : Store.Received;
      const data = images.pes[Math.floor(cell / cellsPerPe)].data[store];
      return sameBits(
        readValue(valueAt(data, (cell % cellsPerPe) - offsets[store]), 0),
        constantOf(graph, node),
      );
    };

    const nodeOf = new Int32Array(opcodes.length).fill(NOBODY);
    const pending: number[] = [];
    const claim = (source: number, node: number): void => {
      if (source >= 0 && nodeOf[source] === NOBODY && opcodes[source] === opOf(graph, node)) {
        nodeOf[source] = node;
        pending.push(source);
      } else if (source >= 0 ? nodeOf[source] !== node : !holds(~source, node))
        this.fail(`another value is read in place of node ${node}`);
    };
    graph.outputs.forEach(({ node }, index) => {
      const place = readHostWord(images.outputs, index);
      if (!place || this.state[this.hostCell(place)] === State.Empty)
        this.fail(`output ${index} is not written`);
      claim(origin[this.hostCell(place)], node);
    });
    for (let source; (source = pending.pop()) !== undefined;) {
      claim(operands[2 * source], operandOf(graph, nodeOf[source], 0));
      claim(operands[2 * source + 1], operandOf(graph, nodeOf[source], 1));
    }
  }

  private fire(pe: number, instruction: number): boolean {
    const { fields, mesh } = this;
    const image = this.images.pes[pe].instructions;
    const at = instruction - this.first[pe];
    const opcode = readField(image, at, fields.opcode);
    const computes = opcode !== NO_OPERATION;
    const sends = readField(image, at, fields.sends) === 1;
    if (!computes && !sends) this.fail(`${this.nameOf(pe, instruction)} is empty`);
    if (!computes && (readField(image, at, fields.first) | readField(image, at, fields.second)) & 1)
      this.fail(`${this.nameOf(pe, instruction)} has no operation, and names an input for it`);
    const first = computes ? this.present(pe, readAccess(image, at, fields.first, fields.page)) : 0;
    const second = computes ? this.present(pe, readAccess(image, at, fields.second, fields.page)) : 0;
    const sent = sends ? this.present(pe, readAccess(image, at, fields.sent, fields.page)) : 0;
    if (first === NOBODY || second === NOBODY || sent === NOBODY) return false;
    if (
      computes &&
      (this.clash(first, second) || (sends && (this.clash(first, sent) || this.clash(second, sent))))
    )
      this.fail(`${this.nameOf(pe, instruction)} reads two inputs`);

    const value = sends ? this.read(pe, instruction, sent) : 0;
    if (computes) {
      if (opcode < Op.Add || opcode > Op.Div)
        this.fail(`${this.nameOf(pe, instruction)} has no valid opcode`);
      this.opcodes[instruction] = opcode;
      this.operands[2 * instruction] = this.read(pe, instruction, first);
      this.operands[2 * instruction + 1] = this.read(pe, instruction, second);
      this.write(
        pe,
        instruction,
        pe,
        accessOf(Store.Results, readField(image, at, fields.result)),
        instruction,
      );
    }
    if (sends) {
      const column = readField(image, at, fields.column);
      const row = readField(image, at, fields.row);
      if (column >= mesh.columns || row >= mesh.rows)
        this.fail(`${this.nameOf(pe, instruction)} sends off the mesh`);
      const target = accessOf(Store.Received, readField(image, at, fields.target));
      this.write(pe, instruction, row * mesh.columns + column, target, value);
    }
    return true;
  }

  private fix(cell: number): void {
    this.state[cell] = State.Fixed;
    this.origin[cell] = ~cell;
  }

  private clash(cell: number, other: number): boolean {
    return cell !== other && this.inputOf[cell] !== NOBODY && this.inputOf[other] !== NOBODY;
  }

  private present(pe: number, read: number): number {
    const cell = this.cellOf(pe, read);
    return this.state[cell] === State.Fixed || this.state[cell] === (read & 1) ? cell : NOBODY;
  }

  private read(pe: number, instruction: number, cell: number): number {
    if (this.state[cell] !== State.Fixed) {
      this.lastReader[cell] = instruction;
      const pair = pe * this.images.pes.length + this.writerPe[cell];
      this.knows[pair] = Math.max(this.knows[pair], this.writer[cell]);
    }
    return this.origin[cell];
  }

  private write(pe: number, instruction: number, owner: number, read: number, origin: number): void {
    const cell = this.cellOf(owner, read);
    const state: State = this.state[cell];
    if (state !== State.Empty) {
      const known = owner === pe ? instruction : this.knows[pe * this.images.pes.length + owner];
      const reader = this.lastReader[cell];
      if (state >= State.Fixed || reader === NOBODY || reader > known)
        this.fail(`${this.nameOf(pe, instruction)} may overwrite a word that is still needed`);
      if (state === (read & 1)) this.fail(`${this.nameOf(pe, instruction)} repeats its word's parity`);
    }
    this.state[cell] = read & 1;
    this.origin[cell] = origin;
    this.lastReader[cell] = NOBODY;
    this.writerPe[cell] = pe;
    this.writer[cell] = instruction;
  }

  private hostCell({ pe, store, word }: HostWord): number {
    if (pe >= this.images.pes.length) this.fail(`a host's table names PE ${pe}, which the mesh lacks`);
    return this.cellOf(pe, accessOf(store, 2 * word));
  }

  private cellOf(pe: number, access: number): number {
    if (!(wordOf(access) < this.depths[storeOf(access)]))
      this.fail(`word ${wordOf(access)} lies past the end of a memory of PE ${pe}`);
    return pe * this.cellsPerPe + this.offsets[storeOf(access)] + wordOf(access);
  }

  private nameOf(pe: number, instruction: number): string {
    return `instruction ${instruction - this.first[pe]} of PE ${pe}`;
  }

  private fail(cause: string): never {
    throw new ScheduleFault(cause);
  }
}
