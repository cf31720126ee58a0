/** The routers and links of the mesh, cycle by cycle. A packet is a number; its owner knows what it carries. */
import { INJECT_CYCLES, meshPes, type MeshLogic } from '../machine/mesh.js';

const enum Port {
  Local = 0,
  West = 1,
  East = 2,
  North = 3,
  South = 4,
}

const PORTS = 5;
const NEVER = 2 ** 31 - 1;

/**
 * A link and the queue at its end are one ring of `queueWords` slots. A slot is taken when a packet sets out,
 * and is free again once the packet has left the queue and its credit has travelled back.
 */
export class Network {
  /** The packets that are written in the cycle after the last `step`, and their PEs. */
  readonly ejected: Int32Array;
  readonly receivers: Int32Array;
  ejections = 0;
  inFlight = 0;

  private readonly depth: number;
  private readonly packet: Int32Array;
  private readonly destination: Int32Array;
  /** By slot: when its packet can be granted, and when its credit can be spent. */
  private readonly readyAt: Int32Array;
  private readonly freeAt: Int32Array;
  /** By queue: slots. */
  private readonly head: Int32Array;
  private readonly tail: Int32Array;
  /** By router: no head can be granted before this cycle. */
  private readonly wakesAt: Int32Array;
  private readonly pointer: Uint8Array;
  private readonly requests = new Uint8Array(PORTS);
  /** By router and destination: the output to take. */
  private readonly route: Uint8Array;
  /** By output port: from a router's first queue to the queue that the port feeds. */
  private readonly feeds: Int32Array;

  constructor(private readonly mesh: MeshLogic) {
    const { columns, queueWords } = mesh;
    const pes = meshPes(mesh);
    const slots = pes * PORTS * queueWords;
    this.depth = queueWords;
    this.ejected = new Int32Array(pes);
    this.receivers = new Int32Array(pes);
    this.packet = new Int32Array(slots);
    this.destination = new Int32Array(slots);
    this.readyAt = new Int32Array(slots).fill(NEVER);
    this.freeAt = new Int32Array(slots);
    this.head = Int32Array.from({ length: pes * PORTS }, (_, queue) => queue * queueWords);
    this.tail = this.head.slice();
    this.wakesAt = new Int32Array(pes).fill(NEVER);
    this.pointer = new Uint8Array(pes * PORTS);
    this.route = new Uint8Array(pes * pes);
    for (let from = 0; from < pes; from++) {
      for (let to = 0; to < pes; to++) {
        const east = (to % columns) - (from % columns);
        const along = to === from ? Port.Local : to < from ? Port.North : Port.South;
        this.route[from * pes + to] = east === 0 ? along : east < 0 ? Port.West : Port.East;
      }
    }
    const row = columns * PORTS;
    this.feeds = Int32Array.of(0, Port.East - PORTS, Port.West + PORTS, Port.South - row, Port.North + row);
  }

  /** As at a start, once every packet has arrived. */
  restart(): void {
    this.freeAt.fill(0);
    this.pointer.fill(0);
  }

  canInject(pe: number, cycle: number): boolean {
    return this.freeAt[this.tail[pe * PORTS]] <= cycle;
  }

  inject(pe: number, cycle: number, packet: number, destination: number): void {
    this.push(pe * PORTS, cycle + INJECT_CYCLES, packet, destination);
    this.inFlight++;
  }

  /** Every router's grants of one cycle. They have no effect before the next, so their order is free. */
  step(cycle: number): void {
    const { wakesAt } = this;
    this.ejections = 0;
    if (this.inFlight === 0) return;
    for (let router = 0; router < wakesAt.length; router++)
      if (wakesAt[router] <= cycle) this.arbitrate(router, cycle);
  }

  private arbitrate(router: number, cycle: number): void {
    const { head, readyAt, requests, pointer } = this;
    const first = router * PORTS;
    const routes = router * this.ejected.length;
    for (let input = 0; input < PORTS; input++) {
      const slot = head[first + input];
      if (readyAt[slot] <= cycle) requests[this.route[routes + this.destination[slot]]] |= 1 << input;
    }
    for (let output: Port = 0; output < PORTS; output++) {
      const asking = requests[output];
      if (asking === 0) continue;
      requests[output] = 0;
      const next = first + this.feeds[output];
      if (output !== Port.Local && this.freeAt[this.tail[next]] > cycle) continue;
      let input = pointer[first + output];
      while ((asking & (1 << input)) === 0) input = input === PORTS - 1 ? 0 : input + 1;
      pointer[first + output] = input === PORTS - 1 ? 0 : input + 1;

      const slot = head[first + input];
      head[first + input] = this.after(first + input, slot);
      readyAt[slot] = NEVER;
      this.freeAt[slot] = cycle + (input === Port.Local ? INJECT_CYCLES : this.mesh.hopLatency);
      if (output === Port.Local) {
        this.receivers[this.ejections] = router;
        this.ejected[this.ejections++] = this.packet[slot];
        this.inFlight--;
      } else this.push(next, cycle + this.mesh.hopLatency, this.packet[slot], this.destination[slot]);
    }
    let wakesAt = NEVER;
    for (let input = 0; input < PORTS; input++) wakesAt = Math.min(wakesAt, readyAt[head[first + input]]);
    this.wakesAt[router] = wakesAt;
  }

  private push(queue: number, readyAt: number, packet: number, destination: number): void {
    const slot = this.tail[queue];
    this.tail[queue] = this.after(queue, slot);
    this.packet[slot] = packet;
    this.destination[slot] = destination;
    this.readyAt[slot] = readyAt;
    this.freeAt[slot] = NEVER;
    const router = (queue / PORTS) | 0;
    if (readyAt < this.wakesAt[router]) this.wakesAt[router] = readyAt;
  }

  private after(queue: number, slot: number): number {
    return slot + 1 === (queue + 1) * this.depth ? queue * this.depth : slot + 1;
  }
}
