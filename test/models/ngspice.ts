/**
 * Measures a device in ngspice: port currents and the Y matrix at many biases in one run.
 * Each bias, and each port that is driven at it, gets a copy of the device with its own sources.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Bench {
  /** One `.model` statement. */
  card: string;
  /** Parameters of the element line; `m` is the multiplicity. */
  instance?: Record<string, number>;
  /** In degrees Celsius; 27 unless given. */
  temperature?: number;
  gmin?: number;
  /** The option `scale`. */
  scale?: number;
  /** Long against the device's time constants; a short ramp resolves smaller capacitances. 1 µs unless given. */
  rampSeconds?: number;
  /** Port voltages, in the element line's order. */
  biases: number[][];
}

/** Currents flow into the ports. The matrices are Re Y and Im Y/ω at low frequency, by [row][column]. */
export interface Measurement {
  currents: number[];
  conductances: number[][];
  capacitances: number[][];
}

/** In rad/s: so low that no pole of a device shows. */
const OMEGA = 1;

const ELEMENT_LETTERS: Record<string, string> = {
  d: 'd',
  npn: 'q',
  pnp: 'q',
  njf: 'j',
  pjf: 'j',
  nmf: 'z',
  pmf: 'z',
  nhfet: 'z',
  vdmos: 'm',
  nmos: 'm',
  pmos: 'm',
};

/** The last point of one analysis: the real and imaginary part of each vector. */
type Plot = Map<string, [number, number]>;

function readPlots(raw: Buffer) {
  const plots = new Map<string, Plot>();
  for (let at = 0; at < raw.length;) {
    const start = raw.indexOf('Binary:\n', at) + 'Binary:\n'.length;
    const header = raw.toString('latin1', at, start);
    const names = [...header.matchAll(/^\t\d+\t(\S+)/gm)].map((match) => match[1]);
    const width = /^Flags: complex/m.test(header) ? 16 : 8;
    at = start + Number(/^No\. Points: *(\d+)/m.exec(header)![1]) * names.length * width;
    const plot: Plot = new Map();
    names.forEach((name, index) => {
      const offset = at - (names.length - index) * width;
      plot.set(name, [raw.readDoubleLE(offset), width === 16 ? raw.readDoubleLE(offset + 8) : 0]);
    });
    plots.set(/^Plotname: (\w+)/m.exec(header)![1], plot);
  }
  return plots;
}

/** Runs one copy of the device for each list of source specifications. Returns a reader of port currents. */
function simulate(bench: Bench, copies: string[][], analyses: string[]) {
  const [, model, type] = /^\s*\.model\s+(\S+)\s+([a-z]+)/im.exec(bench.card)!;
  const instance = Object.entries(bench.instance ?? {}).map(([name, value]) => `${name}=${value}`);
  const elements = copies.flatMap((sources, copy) => {
    const nodes = sources.map((_, port) => `n${copy}_${port}`);
    return [
      ...sources.map((source, port) => `v${copy}_${port} ${nodes[port]} 0 ${source}`),
      [ELEMENT_LETTERS[type.toLowerCase()] + copy, ...nodes, model, ...instance].join(' '),
    ];
  });
  const options = [
    `.options reltol=1e-10 vntol=1e-12 abstol=1e-13 itl1=1000 itl4=200 gmin=${bench.gmin ?? 1e-12}`,
    `.options scale=${bench.scale ?? 1}`,
    `.temp ${bench.temperature ?? 27}`,
  ];
  const folder = mkdtempSync(join(tmpdir(), 'spicesq-ngspice-'));
  try {
    const deck = ['bench', bench.card, ...options, ...elements, ...analyses, '.end\n'];
    writeFileSync(join(folder, 'bench.cir'), deck.join('\n'));
    // Models that ngspice threads with OpenMP crawl when the cores are busy.
    writeFileSync(join(folder, '.spiceinit'), 'set num_threads=1\nset filetype=binary\n');
    const run = spawnSync('ngspice', ['-b', '-r', 'bench.raw', 'bench.cir'], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 26,
    });
    const log = run.stdout + run.stderr;
    const raw = join(folder, 'bench.raw');
    if (run.status !== 0 || !existsSync(raw) || /unrecognized parameter|aborted/i.test(log)) {
      throw new Error(`ngspice failed:\n${log.slice(-2000)}`);
    }
    const plots = readPlots(readFileSync(raw));
    return (plot: 'Operating' | 'AC' | 'Transient', copy: number, port: number) =>
      plots
        .get(plot)!
        .get(`i(v${copy}_${port})`)!
        .map((part) => -part);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function squareMatrix(size: number, entry: (row: number, column: number) => number) {
  return Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) => entry(row, column)),
  );
}

/** A run of its own: after an AC analysis, ngspice 39 adds a BJT's substrate capacitance to its current. */
export function measureCurrents(bench: Bench) {
  const copies = bench.biases.map((bias) => bias.map((volts) => `dc ${volts}`));
  const current = simulate(bench, copies, ['.op']);
  return bench.biases.map((bias, point) => bias.map((_, port) => current('Operating', point, port)[0]));
}

/** The Y matrix as ngspice's AC analysis gives it, from the derivatives that its models state. */
export function measureByAc(bench: Bench): Measurement[] {
  const ports = bench.biases[0].length;
  const copies = bench.biases.flatMap((bias) =>
    bias.map((_, driven) => bias.map((volts, port) => `dc ${volts} ac ${port === driven ? 1 : 0}`)),
  );
  const hertz = OMEGA / (2 * Math.PI);
  const current = simulate(bench, copies, [`.ac lin 1 ${hertz} ${hertz}`]);
  return measureCurrents(bench).map((currents, point) => ({
    currents,
    conductances: squareMatrix(ports, (row, column) => current('AC', point * ports + column, row)[0]),
    capacitances: squareMatrix(ports, (row, column) => current('AC', point * ports + column, row)[1] / OMEGA),
  }));
}

export const STEP_VOLTS = 1e-4;
const RAMP = { volts: 2e-3, steps: 50 };

export const rampSlope = ({ rampSeconds = 1e-6 }: Bench) => RAMP.volts / rampSeconds;

/**
 * The Y matrix from ngspice's currents alone, for the models whose stated derivatives are inexact.
 * Conductances are central differences. A capacitance is half the difference between the currents
 * of a rising and a falling ramp as both reach the bias, over their slope.
 */
export function measureByDifferences(bench: Bench): Measurement[] {
  const ports = bench.biases[0].length;
  const pairs = (source: (volts: number, sign: number) => string) =>
    bench.biases.flatMap((bias) =>
      bias.flatMap((_, driven) =>
        [1, -1].map((sign) =>
          bias.map((volts, port) => (port === driven ? source(volts, sign) : `dc ${volts}`)),
        ),
      ),
    );
  const steps = pairs((volts, sign) => `dc ${volts + sign * STEP_VOLTS}`);
  const stepped = simulate(bench, steps, ['.op']);
  const seconds = RAMP.volts / rampSlope(bench);
  const tick = seconds / RAMP.steps;
  const ramped = simulate(
    bench,
    pairs((volts, sign) => `pwl(0 ${volts - sign * RAMP.volts} ${2 * seconds} ${volts + sign * RAMP.volts})`),
    // The ramp is smooth, so the largest step alone bounds the error.
    ['.options method=gear trtol=1e12', `.tran ${tick} ${seconds} 0 ${tick}`],
  );
  return measureCurrents(bench).map((currents, point) => {
    const slopes = (current: typeof stepped, plot: 'Operating' | 'Transient', span: number) =>
      squareMatrix(ports, (row, column) => {
        const copy = 2 * (point * ports + column);
        return (current(plot, copy, row)[0] - current(plot, copy + 1, row)[0]) / (2 * span);
      });
    return {
      currents,
      conductances: slopes(stepped, 'Operating', STEP_VOLTS),
      capacitances: slopes(ramped, 'Transient', rampSlope(bench)),
    };
  });
}

/** Every combination of the ports' voltages. */
export function biasGrid(...voltages: number[][]) {
  return voltages.reduce<number[][]>(
    (biases, choices) => biases.flatMap((bias) => choices.map((volts) => [...bias, volts])),
    [[]],
  );
}
