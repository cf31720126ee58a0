import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { InputError } from '../../../compiler/support/diagnostics.js';
import { emulateDeck } from '../../../emulator/chip/index.js';
import { simulateDeck } from '../../../simulator/deck/index.js';
import { deckReader } from '../../compiler/netlist/helpers.js';
import { spicesq } from '../../support/cli.js';
import { scratchFolder } from '../../support/tools.js';
import { deckOf, simulate, THERMAL_VOLTAGE } from '../deck/simulate.js';

const DIVIDER = '.param upper=1k\nv1 a 0 1 ac 1\nr1 a b {upper}\nr2 b 0 1k tc1=0.01';
const SHOW = 'op\nprint v(b)';

const scripted = (script: string, circuit = DIVIDER) => `${circuit}\n.control\n${script}\n.endc`;

async function expectPrinted(script: string, values: number[], circuit = DIVIDER, digits = 6) {
  const { printed, warnings } = await simulate(scripted(script, circuit));
  expect(warnings).toEqual([]);
  expect(printed.map((line) => Number(line.split(' ').at(-1)))).toEqual(
    values.map((value) => expect.closeTo(value, digits)),
  );
}

describe('changes to the circuit', () => {
  it.each([
    ['alter r2 3k', 0.75],
    ['alter R2 = 2 * @r2[resistance] + 1k', 0.75],
    ['alter @r2[resistance]=3k', 0.75],
    ['alter r2 m=3', 0.25],
    ['alter r2 temp=77 tc1=0.04', 0.75],
    ['alter v1 dc = -4', -2],
    ['alter v1=3\nalter v1 5', 2.5],
    ['option temp=227', 0.75],
    ['set temp=227', 0.75],
    ['alterparam upper=3k\nreset', 0.25],
    ['alter r2 3k\noption temp=50\nreset', 0.5],
  ])('honours %j', (script, value) => expectPrinted(`${script}\n${SHOW}`, [value]));

  it.each([
    'setcs temp=227',
    'set name=temp\nset $name=227',
    'set name=temp\noption $name=227',
    'foreach setting temp=227\noption $setting\nend',
  ])('runs the dot analyses after %j', async (script) => {
    const { measures } = await simulate(scripted(script, `${DIVIDER}\n.tran 1 2\n.meas tran top max v(b)`));
    expect(measures.top).toBeCloseTo(0.75, 9);
  });

  it('keeps alterparam for the next reset, and alters one instance of a subcircuit', () =>
    expectPrinted(
      `alterparam leg size=3k\n${SHOW}\nreset\n${SHOW}\nalter r.x2.r1 9k\n${SHOW}`,
      [0.5, 0.75, 0.9],
      'v1 a 0 1\nx1 a b leg size=1k\nx2 b 0 leg\n.subckt leg p n size=1k\nr1 p n {size}\n.ends',
    ));

  it("alters a resistor's card by the resistor's name", () =>
    expectPrinted(
      `altermod r2 r=3k\n${SHOW}`,
      [0.75],
      'v1 a 0 1\nr1 a b 1k\nr2 b 0 card\n.model card r (r=1k)',
    ));

  it('alters cards, devices and gains', () => {
    const volts = (amperes: number) => THERMAL_VOLTAGE * Math.log(1e-3 / amperes);
    return expectPrinted(
      ['altermod dd is=1e-12', 'altermod @d1[is]=1e-10', 'alter d1 area=10', 'alter e1 2']
        .map((line) => `${line}\n${SHOW}`)
        .join('\n'),
      [volts(1e-12), volts(1e-10), volts(1e-9), 2 * volts(1e-9)],
      'i1 0 a 1m\nd1 a 0 dd\ne1 b 0 a 0 1\n.model dd d is=1e-14',
      3,
    );
  });

  it.each(['echo slow\nop', 'op\necho slow'])("counts the echo of %j as the host's work", async (script) => {
    // Both clocks jump by a day while the line prints.
    const [DAY, now, usage] = [86400, performance.now.bind(performance), process.cpuUsage];
    let skipped = 0;
    onTestFinished(() => void vi.restoreAllMocks());
    vi.spyOn(performance, 'now').mockImplementation(() => now() + 1e3 * skipped);
    vi.spyOn(process, 'cpuUsage').mockImplementation(() => ({ ...usage(), system: 1e6 * skipped }));
    const run = await emulateDeck(deckOf(scripted(script)), { onPrint: () => void (skipped += DAY) });
    expect([run.hostSeconds, run.compileSeconds].map((seconds) => Math.round(seconds / DAY))).toEqual([1, 0]);
  });

  it("keeps a PWL's td and r when its points are altered", async () => {
    const script =
      'alter @v1[pwl] = [ 0 0 1 4 2 0 ]\ntran 0.1 4\nmeas tran first find v(a) at=1\nmeas tran again find v(a) at=3.5';
    const { measures } = await simulate(scripted(script, 'v1 a 0 pwl(0 0 1 1 2 0) td=0.5 r=0\nr1 a 0 1'));
    expect(measures).toEqual({ first: expect.closeTo(2, 9), again: expect.closeTo(4, 9) });
  });

  it("alters a source's waveform and its AC value without another program", async () => {
    const script =
      'alter @v1[pwl] = [ 0 0 1 4 ]\nalter v1 ac=6\ntran 0.1 1\nmeas tran half find v(b) at=0.5\nac lin 1 1 1\nprint mag(v(b))\nalter v1 ac=8\nac lin 1 1 1\nprint vm(b)';
    const { measures, printed, programs } = await simulate(scripted(script));
    expect([measures, printed, programs]).toEqual([
      { half: expect.closeTo(1, 9) },
      ['mag(v(b)) = 3.000000e+00', 'vm(b) = 4.000000e+00'],
      1,
    ]);
  });

  it('runs the dot analyses and their measures at each run, or else after the script', async () => {
    const circuit = `${DIVIDER}\n.dc v1 0 {upper/1k} 1\n.meas dc top max v(b)`;
    const tops = async (script: string) =>
      (await simulate(scripted(script, circuit))).measurements.map(({ value }) => value);
    expect(await tops('run\nalterparam upper=3k\nreset\nrun')).toEqual(
      [0.5, 0.75].map((value) => expect.closeTo(value, 9)),
    );
    expect(await tops('alter r2 4k')).toEqual([expect.closeTo(0.8, 9)]);
  });

  it('draws anew at each reset, and the same in each simulation', async () => {
    const lines = scripted(
      `repeat 3\n${SHOW}\nreset\nend\nprint sgauss(0) sgauss(0)`,
      'v1 b 0 {agauss(0,1,1)}\nr1 b 0 1',
    );
    const { printed } = await simulate(lines);
    expect(new Set(printed).size).toBe(5);
    expect((await simulate(lines)).printed).toEqual(printed);
  });

  it('repeats its draws after the same setseed', async () => {
    const { printed } = await simulate(scripted('foreach seed 5 6 5\nsetseed $seed\nprint sunif(0)\nend'));
    expect([printed[0] === printed[1], printed[0] === printed[2]]).toEqual([false, true]);
  });

  it('leaves the deck plain data', async () => {
    const deck = structuredClone(deckOf(scripted(`alter r2 3k\n${SHOW}`)));
    expect((await simulateDeck(deck)).printed).toEqual(['v(b) = 7.500000e-01']);
  });
});

describe('the language', () => {
  it('loops over words, and puts variables into lines', () =>
    expectPrinted(
      `set unit = k\nforeach size 1 3 9 $ a comment\nalter r2 {$size}$unit\n${SHOW}\nend`,
      [0.5, 0.75, 0.9],
    ));

  it('composes vectors, compares words and reads .csparam', () =>
    expectPrinted(
      'compose x values 1 (-2) upper\ncompose y start=1 stop=2 lin=3\nstrcmp order a b\nprint x[1] x[2] y[1] length(y) ($order)',
      [-2, 2000, 1.5, 3, -1],
      `${DIVIDER}\n.csparam upper={2*upper}`,
    ));

  it('searches by what it has simulated', () =>
    expectPrinted(
      `let low = 0\nlet high = 8k\nwhile high - low gt 1\nlet middle = (low + high) / 2\nalter r2 middle\nop
if v(b) > 0.8\nlet high = middle\nelse\nlet low = middle\nend\nend\nprint low/1k`,
      [4],
      DIVIDER,
      2,
    ));

  it('leaves loops by break, continue and quit', async () => {
    const script = `let n = 0\ndowhile n < 0\necho once\nend\nrepeat\nlet n = n + 1\nif n = 2\ncontinue\nend
repeat 2\nif (n ge 4) & not 0\nbreak 2\nend\nend\necho -n "$&n,  "\nend\nset list = ( a B )\necho $#list $list[2] $?list $?other\nquit\necho never`;
    expect((await simulate(scripted(script))).printed).toEqual(['once', '1,  3,  2 B 1 0']);
  });

  it('computes with vectors, of the present plot and of earlier ones', () =>
    expectPrinted(
      `define twice(x) 2*x\ndc v1 0 4 1\nlet gain = v(b) - 1\nprint gain[4] vecmax(twice(b)) length(v1#branch) mean(v(a,b))
meas dc zero when gain=0\nlet gain[0] = 7\nop\nprint dc1.zero + dc1.gain[0] (-2)^3 2 gt 1\nsetplot dc1\nprint v(b)[1]`,
      [1, 4, 5, 1, 9, -8, 1, 0.5],
    ));

  it('measures an AC analysis, in degrees if asked, whatever is saved', () =>
    expectPrinted(
      `save i(v1)\nac dec 200 0.01 1\nset units=degrees\nlet lag = ph(v(b)/v(a))\nmeas ac corner when lag=-45\nprint 2*pi*corner`,
      [1],
      'v1 a 0 0 ac 1\nr1 a b 1\nc1 b 0 1',
      3,
    ));

  it('gives a Fourier series', async () => {
    const { fourier } = await simulate(
      scripted('tran 1m 1\nset nfreqs=3\nfourier 1 v(a)', 'v1 a 0 sin(1 2 1)\nr1 a 0 1'),
    );
    expect(fourier[0].harmonics.map(({ magnitude }) => magnitude)).toEqual(
      [1, 2, 0].map((value) => expect.closeTo(value, 4)),
    );
  });
});

describe('on the chip', () => {
  it('has an operator that only a later circuit needs', async () => {
    const circuit =
      '.param bent=0\nv1 a 0 4\nr1 b 0 1\n.if (bent)\nb1 b 0 v=sqrt(v(a))\n.else\nb1 b 0 v=v(a)*v(a)\n.endif';
    const run = await emulateDeck(deckOf(scripted(`${SHOW}\nalterparam bent=1\nreset\n${SHOW}`, circuit)));
    expect(run).toMatchObject({
      printed: ['v(b) = 1.600000e+01', 'v(b) = 2.000000e+00'],
      programs: 2,
      mismatches: 0,
    });
  });
});

describe('what cannot be honoured', () => {
  it.each([
    ['alter r9 1\nop', 7, /no element r9/],
    ['op\nalter r9 1', 8, /no element r9/],
    ['alter r2 wide=1\nop', 7, /no parameter 'wide'/],
    ['alter r2 = lost\nop', 7, /no vector lost/],
    ['alter v1 trnoise=1\nop', 7, /cannot be altered/],
    ['altermod nmos vto=1\nop', 7, /no model nmos/],
    ['altermod nmos file=other.lib\nop', 7, /reads no file/],
    ['alterparam lower=1\nreset\nop', 7, /no \.param lower/],
    ['option reltol=2\nop', 7, /between 0 and 1/],
    ['set temp=$lost\nop', 7, /lost is not set/],
    ['tran 1n $stop', 7, /stop is not set/],
    ['source other.cir\nop', 7, /source is not supported/],
    ['op\nlet x = 1\nlet x = @r1[i]\nalter r2 x\nop', 10, /x has no value/],
    ['op\nif @r1[i] > 0\nalter r2 1\nend\nop', 8, /not available/],
    ['dc v1 0 1 1\nmeas dc m when v(b)=5\nalter r2 m\nop', 9, /measure m has failed/],
    ['op\nrepeat\nend', 8, /1000000 lines/],
    ['op\nif 1', 8, /has no end/],
    ['op\nelse', 8, /has no if/],
  ])('refuses %j', async (script, line, message) => {
    const error = await simulate(scripted(script)).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ message: expect.stringMatching(message), place: { line } });
  });

  it('does not read the results of one analysis for those of another', async () => {
    const { printed, warnings, skippedAnalyses } = await simulate(
      scripted('op\ndisto dec 1 1 10\nprint v(b)\nop\nfft v(b)\nprint v(b)'),
    );
    expect([printed, skippedAnalyses]).toEqual([[], ['disto']]);
    expect(warnings.map(({ place }) => place?.line)).toEqual([9, 11, 12]);
  });
});

describe('the command line', () => {
  const folder = scratchFolder();
  const { write } = deckReader(folder);

  it('writes no file and runs no program', async () => {
    const file = join(folder, 'written');
    const script = `op\nshell touch ${file}\nwrite ${file}\nwrdata ${file} v(b)\necho hello > ${file}\nprint v(b) >> ${file}`;
    const { code, stdout, stderr } = await spicesq(
      'emulate',
      write('outside.cir', `title\n${scripted(script)}`),
      '--engine',
      'cpu',
    );
    expect([code, existsSync(file)]).toEqual([0, false]);
    expect(stdout).toMatch(/^hello\nv\(b\) = 5.000000e-01\n/);
    expect(stderr).toMatch(/not run: shell, write, wrdata[^]*writes no file/);
  });

  it('reports an analysis that we lack, and refuses a deck that has no other', async () => {
    const lines = `title\n${DIVIDER}\n.disto dec 2 1 1k\n`;
    const run = (text: string) => spicesq('emulate', write('disto.cir', text), '--engine', 'cpu');
    expect(await run(lines)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/:6:1: error: the disto analysis/),
    });
    expect(await run(`${lines}.op`)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Not run +disto/),
    });
  });

  it.each([['compile'], ['rtl', '--out', join(folder, 'rtl')], ['tune'], ['sweep']])(
    '%s refuses an altered circuit',
    async (command, ...flags) => {
      const path = write('altered.cir', `title\n${scripted('alter r2 3k\ntran 1 10')}`);
      const { code, stderr } = await spicesq(command, path, ...flags);
      expect([code, stderr]).toEqual([
        2,
        expect.stringMatching(`:7:1: error: ${command} takes one circuit.*'alter'`),
      ]);
    },
  );
});

describe('parts of an element', () => {
  it.each(['l1 a b 1m rser=9', 'l1 a b 1m'])('a parasitic can be altered: %s', (line) =>
    expectPrinted(`alter l1 rser=3\n${SHOW}`, [2.5], `v1 a 0 10\n${line}\nr1 b 0 1`),
  );

  it("a source's too", () =>
    expectPrinted(`alter v1 rser=4\nalter v1 5\n${SHOW}`, [1], 'v1 b 0 10 rser=1\nr1 b 0 1'));

  it('the current of a resistor can be read', () =>
    expectPrinted('op\nprint 1k*i(r1)\ndc v1 0 4 2\nprint 1k*vecmax(i(R2))', [0.5, 2]));
});

it('an altered circuit needs no Verilog-A file, which may have changed or gone', async () => {
  const module = 'module res(p, n); inout p, n; electrical p, n; analog I(p, n) <+ V(p, n) / 1k; endmodule';
  const { printed } = await simulate(scripted(`alter i1 2m\n${SHOW}`, 'i1 0 b 1m\nn1 b 0 res'), { module });
  expect(Number(printed[0].split(' ').at(-1))).toBeCloseTo(2, 6);
});

it('a script reads parameters in the dialect that the deck shows', () =>
  expectPrinted('print either', [0], 'v1 a 0 1\n.param either={2^3}\n.backanno'));
