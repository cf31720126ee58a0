import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseFrequencies } from '../../../simulator/qa/conditions.js';
import { runQa, type QaOptions } from '../../../simulator/qa/index.js';
import { scratchFolder } from '../../support/tools.js';

const root = scratchFolder();

/** A square-law element beside a capacitor, whose third port shows the power. */
const MODEL = `\`include "disciplines.vams"
module square(p, n, heat);
  inout p, n, heat; electrical p, n, heat;
  parameter integer type = 1; parameter real k = 1, w = 1, slip = 0;
  real amps;
  analog begin
    amps = type * k * w * V(p, n) * V(p, n) * ($temperature - 273.15) + slip;
    I(p, n) <+ amps + ddt(2e-12 * V(p, n));
    I(heat) <+ V(heat) - amps * V(p, n);
  end
endmodule`;

function run(spec: string, files: Record<string, string>, options: QaOptions = {}) {
  const folder = mkdtempSync(join(root, 'suite-'));
  for (const [name, text] of Object.entries({ 'square.va': MODEL, qaSpec: spec, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const warnings: string[] = [];
  const report = ({ message }: { message: string }) => warnings.push(message);
  return { ...runQa(join(folder, 'square.va'), join(folder, 'qaSpec'), { report, ...options }), warnings };
}

/** One point, at which I(a) is k. */
const ONE_POINT = 'pins a b\ntemperature 1\ntest one\nbiases V(b)=0\nbiasSweep V(a)=1,1,1\noutputs I(a)\n';
const ONE_REFERENCE = { 'reference/one.standard': 'V(a) I(a)\n1 1\n' };

describe('a specification', () => {
  it('nests temperature, list and sweep, and layers its parameters', () => {
    const rows = [10, 20].flatMap((t) =>
      [1, 2].flatMap((v) => [0.3, 0.2, 0.1].map((b) => `${b} ${-6 * t * v * v} ${6 * t * v ** 3}`)),
    );
    const spec = `pins a b dt // by position
      float dt
      \`include parts/test.inc
      \`ifndef other
      modelParameters slip=0
      \`else
      modelParameters slip=1
      \`end
      modelParameters pars
      modelParameters K=2
      instanceParameters w=3`;
    const test =
      'test dc\ntemperature 10,\n+ 20\nbiasSweep V(b)=0.3,0.1,-0.1\nbiasList V(a,b)=1,2\noutputs I(b) V(dt)';
    const files = {
      'parts/test.inc': test,
      pars: '+ k = (9)',
      'golden/dc.standard': `V(b) I(b) V(dt)\n${rows.join('\n')}`,
    };
    expect(run(spec, files)).toMatchObject({ passed: 1, failed: 0, tests: [{ compared: 24 }], warnings: [] });
    expect(run(spec, files, { specDefines: ['other'] })).toMatchObject({ passed: 0, failed: 1 });
  });

  it('compares G and C with their signs, and skips correlated noise and missing references by name', () => {
    const head = 'biases V(a)=2 V(b)=0\nfreq dec 1 1e3 1e4\n';
    const spec = `pins a b\ntest ac\n${head}outputs G(b,a) C(a,a) C(a,b)\ntest hiss\n${head}outputs N(a,b)\ntest new\n${head}outputs C(a,a)`;
    const reference = 'Freq g(b,a) c(a,a) c(a,b)\n1000 -108 2e-12 2e-12\n10000 -108 2e-12 2e-12\n';
    expect(run(spec, { 'reference/ac.standard': reference }).tests).toMatchObject([
      { status: 'passed', compared: 6 },
      { name: 'hiss', status: 'skipped', reason: expect.stringContaining('noise') },
      { name: 'new', status: 'skipped', reason: expect.stringContaining('reference') },
    ]);
  });

  it('compares the noise at a pin, through the inner nodes', () => {
    const model = `\`include "disciplines.vams"\nmodule hiss(a, b); inout a, b; electrical a, b, x;
      analog begin I(a,x) <+ V(a,x) + flicker_noise(4e-20, 1); I(x,b) <+ V(x,b); end endmodule`;
    const spec = 'pins a b\ntest hiss\nbiases V(a)=1 V(b)=0\nfreq dec 1 1 10\noutputs N(a)';
    const statusFor = (density: number) => {
      const reference = `Freq N(a)\n1 ${density}\n10 ${density / 10}\n`;
      return run(spec, { 'square.va': model, 'reference/hiss.standard': reference }).tests[0].status;
    };
    expect([1e-20, 1.001e-20].map(statusFor)).toEqual(['passed', 'failed']);
  });

  it("mirrors the device by another simulator's type word, and notices a model that does not mirror", () => {
    const spec = `\`ifdef other\npTypeSelectionArguments pnp level=9\n\`endif\ncheckPolarity y\n${ONE_POINT}`;
    expect(run(spec, ONE_REFERENCE)).toMatchObject({ passed: 1, variants: ['standard', 'polarity'] });
    const lopsided = run(`${spec}modelParameters k=0.5 slip=0.5`, ONE_REFERENCE);
    expect(lopsided.tests).toMatchObject([
      { status: 'failed', mismatches: 1, worst: { variant: 'polarity' } },
    ]);
  });

  it('swaps symmetric pins on request, and else says that it did not', () => {
    const spec = `${ONE_POINT}symmetricPins a b\nscaleParameters m`;
    expect(run(spec, ONE_REFERENCE).variantsNotRun).toHaveLength(2);
    expect(run(spec, ONE_REFERENCE, { symmetry: true }).tests[0].worst).toMatchObject({
      variant: 'symmetry',
      actual: -1,
    });
  });

  it('raises the loop bound as far as a test needs, unless one is given', () => {
    const counting = MODEL.replace(
      /amps = type.*/,
      'amps = 0; while (amps < V(p, n)) amps = amps + 1.0 / 32;',
    );
    const files = { ...ONE_REFERENCE, 'square.va': counting };
    expect(run(ONE_POINT, files)).toMatchObject({
      passed: 1,
      loopBound: 40,
      warnings: [expect.stringContaining('40')],
    });
    expect(run(ONE_POINT, files, { loopBound: 20 }).tests[0].reason).toContain('--loop-bound');
  });

  it('warns of a missing include', () => {
    expect(run(`${ONE_POINT}\`include gone.inc`, ONE_REFERENCE).warnings).toEqual([
      expect.stringContaining('gone.inc'),
    ]);
  });

  it.each([
    ['biasSwep V(a)=1', /not a keyword/],
    ['biases V(c)=1', /'c' is not a pin/],
    ['biases V(a)=1', /biased twice/],
    ['biases V(a)=1,5', /several values/],
    ['outputs Q(a)', /not an output/],
    ['freq log 1 2 3', /not a frequency sweep/],
    ['modelParameters nowhere', /cannot find/],
    ['`ifdef x', /no `endif/],
    ['`include qaSpec', /includes itself/],
  ])('refuses "%s"', (line, cause) => {
    const error = { name: 'InputError', message: expect.stringMatching(cause), place: expect.anything() };
    expect(() => run(ONE_POINT + line, ONE_REFERENCE)).toThrow(expect.objectContaining(error));
  });

  it('stretches a decade sweep to its end', () => {
    const frequencies = parseFrequencies('dec 10 1e10 2e10', { file: '', line: 1, column: 1 });
    expect(frequencies.map((f) => (f / 1e10).toFixed(6))).toEqual([
      '1.000000',
      '1.259921',
      '1.587401',
      '2.000000',
    ]);
  });
});

describe('the comparison', () => {
  it.each([
    [1.0000009, '1.00000000000', 'passed'],
    [1.000011, '1.00000000000', 'failed'],
    [-1.234564, '-1.23456e+00', 'passed'],
    [-1.23457, '-1.23456e+00', 'passed'],
    [-1.234571, '-1.23456e+00', 'failed'],
    [1.234559e-9, '1.23456789e-9', 'passed'],
    [1.234557e-9, '1.23456789e-9', 'failed'],
    [0.99999, '1.00000', 'failed'],
    [1.23456, '-1.23456', 'failed'],
    [0.51, '0.5', 'failed'],
    [1e-3, '0', 'failed'],
    [9e-14, '1e-15', 'skipped'],
    [2e-13, '1e-15', 'failed'],
  ])('of %d with %s is %s', (k, printed, status) => {
    const result = run(
      ONE_POINT,
      { 'reference/one.standard': `V(a) I(a)\n1 ${printed}` },
      { parameters: [{ name: 'k', value: k }] },
    );
    expect(result.tests[0].status).toBe(status);
  });

  it.each([
    ['V(a) I(a)\n1 1\n2 4', /2 rows/],
    ['V(a) I(a)\n1.1 1', /V\(a\)=1.1/],
    ['V(a) I(b)\n1 1', /no column/],
    ['V(a) I(a)\n1 nan', /not a finite number/],
  ])('fails against the reference %j', (reference, cause) => {
    expect(run(ONE_POINT, { 'reference/one.standard': reference }).tests).toMatchObject([
      { status: 'failed', reason: expect.stringMatching(cause) },
    ]);
  });
});
