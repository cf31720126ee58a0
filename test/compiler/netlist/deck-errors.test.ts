import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../compiler/support/diagnostics.js';
import { scratchFolder } from '../../support/tools.js';
import { deckReader } from './helpers.js';

const { read, refusal, write } = deckReader(scratchFolder());

const repeat = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

describe('a faulty deck', () => {
  it.each([
    ['d1 a 0 dmod\n.model dmd d', 3, /unknown model 'dmod'.*did you mean dmd/],
    ['q1 a a 0 nothing 2', 3, /unknown model 'nothing'/],
    ['r1 a 0 1k nothing', 3, /unknown model 'nothing'/],
    ['d1 a 0 n\n.model n npn', 3, /cannot use n, a card for bjt/],
    ['m1 a a 0 0 n\n.model n nmos level=77', 4, /level 77.*\.hdl/],
    ['m1 a a 0 n\n.model n nmos', 3, /lacks a node/],
    ['m1 a a 0 0 n l=9u w=1u\n.model n.1 nmos lmax=1u', 3, /no bin of n/],
    ['x1 a nothing', 3, /unknown subcircuit/],
    ['x1 a 0 s\n.subckt s p\n.ends', 3, /2 nodes, and subcircuit s has 1/],
    ['x1 a s\n.subckt s p\nx1 p t\n.ends\n.subckt t p\nx2 p s\n.ends', 8, /contains itself: s -> t -> s/],
    ['.subckt s p\nr1 p 0 1', 3, /no \.ends/],
    ['.include deck.cir', 3, /includes itself/],
    ['.include nothing.inc', 3, /cannot find/],
    ['.hdl nothing.va', 3, /cannot find/],
    ['.lib typical', 3, /no \.endl.*\.include/],
    ['.control\nrun\n.op', 3, /no \.endc/],
    ['r2 b c 1\ni1 a b 1', 3, /nodes b, c have no DC path to ground/],
    ['r2 b c 1\ne1 d 0 b 0 1', 3, /nodes b, c have no DC path to ground/],
    ['i1 b 0 1', 3, /node b has no DC path/],
    ['e1 b 0 typo 0 2', 3, /node typo has no DC path/],
    ['v2 b a 1\nv3 c 0 1\nv4 b 0 1', 5, /v4 closes a loop of voltage sources: v4, v1, v2 /],
    ['v2 a a 1', 3, /v2 closes a loop/],
    ['V1 b 0 1', 3, /v1 is defined again; the first is at .*:2:1/],
    ['b1 b 0 v=v(a)*hertz', 3, /cannot depend on hertz/],
    ['b1 b 0 v=i(r1)', 3, /r1, which is no voltage source/],
    ['b1 b 0 v=v(typo)', 3, /node typo has no DC path/],
    ['b1 b 0 v=v(a)+*2', 3, /cannot read the expression v\(a\)\+\*2/],
    ['b1 b 0 v=f(v(a))\n.func f(x) {f(x)}', 3, /1000 levels/],
    ['b1 b 0 1', 3, /lacks the expression.*V=EXPRESSION/],
    ['e1 b 0 poly(2) a 0 1', 3, /lacks a control or a coefficient/],
    ['e1 b 0 table {v(a)} = (1,0) (0,1)', 3, /must rise/],
    ['g1 b 0 laplace {v(a)} = {1/s}', 3, /form of g1 is not supported/],
    ['i1 a 0 am(1 2 3 4)', 3, /am is not supported/],
    ['f1 a 0 v9 2', 3, /v9, which is no voltage source/],
    ['k1 l1 l2 0.5', 3, /l1, which is no inductor/],
    ['.alter\nr1 a 0 1', 3, /\.alter is not supported/],
    ['r1 a 0 1,5k', 3, /decimal point/],
    ['i1 a 0 1,5m', 3, /decimal point/],
    ['r1 a 0 4k7', 3, /write 4\.7k/],
    ['r1 a 0', 3, /no value/],
    ['r1 a 0 1 m=0', 3, /m must be above zero/],
    ['r1 a 0 {1+', 3, /never closed/],
    ['r1 a 0\n+ {2*}', 4, /'}' is out of place/],
    ['r1 a 0 {1/0}', 3, /not a finite number/],
    ['r1 a 0 {widht}\n.param width=1', 3, /did you mean width/],
    ['r1 a 0 {p}\n.param p={q} q={p}', 4, /p depends on itself/],
    ['r1 a 0 {agauss(1,1)}', 3, /agauss takes 3 arguments/],
    ['r1 a 0 {max(0.5)}', 3, /takes 2 arguments/],
    ['i1 a 0 pwl(0 0 2 1 1 0)', 3, /go back/],
    ['i1 a 0 pwl(0 0 1)', 3, /has no value/],
    ['i1 a 0 pulse(0 1 0 1 1 1 4 2.5)', 3, /NP .* whole/],
    ['i1 a 0 pulse(0 1 0 -1n)', 3, /TR .* negative/],
    ['.tran -1n 1u', 3, /step must be above zero/],
    ['.tran', 3, /lacks a value/],
    ['.dc v1 0 1 -1', 3, /does not lead/],
    ['.dc temp -300 1 1', 3, /above -273.15/],
    ['.dc c1 0 1 1\nc1 a 0 1', 3, /cannot be swept/],
    ['.ac dec 10 0 1k', 3, /first frequency/],
    ['.options reltol=0', 3, /between 0 and 1/],
    ['.options method=euler', 3, /maxord=1/],
    ['.temp -300', 3, /above -273/],
    ['.ic a', 3, /v\(NODE\)=VALUE/],
  ])('names the line and the cause for %j', (text, line, cause) => {
    const { message, hint, place } = refusal(`v1 a 0 1\n${text}`);
    expect(`${message} ${hint}`).toMatch(cause);
    expect(place?.line).toBe(line);
  });

  it('names the line of an included file that closes a cycle', () => {
    write('one.inc', '.include two.inc');
    write('two.inc', '* comment\n.include one.inc');
    expect(refusal('.include one.inc').place).toMatchObject({
      file: expect.stringMatching(/two\.inc$/),
      line: 2,
    });
  });

  it('names every member of a loop, and nothing that only leads to it', () => {
    write('lead.inc', '.include first.inc');
    write('first.inc', '.lib second.lib tt');
    write('second.lib', '.lib tt\n.include first.inc\n.endl');
    expect(refusal('.include lead.inc').message).toMatch(/: first.inc -> second.lib tt -> first.inc$/);
    expect(refusal('r1 a 0 {lead}\n.param lead={p} p={2*q} q={k+r} k=1 r={p}').message).toMatch(
      /: p -> q -> r -> p$/,
    );
    const calls = { lead: 's', s: 't', t: 'u', u: 's' };
    const subcircuits = Object.entries(calls).map(([name, callee]) => `.subckt ${name}\nx1 ${callee}\n.ends`);
    expect(refusal(`x1 lead\n${subcircuits.join('\n')}`).message).toMatch(/: s -> t -> u -> s$/);
    const sources = 'v1 a 0 1\nvside b c 1\ne1 b a a 0 2\nvapart y z 1\nh1 d b v1 1\nb1 d 0 v=1';
    expect(refusal(sources).message).toMatch(/: b1, v1, e1, h1$/);
  });

  it('shortens the name of a very long loop', () => {
    const ring = repeat(5000, (at) => `.subckt s${at}\nx1 s${(at + 1) % 5000}\n.ends`);
    expect(refusal(`x1 s0\n${ring}`).message).toMatch(/: s0 -> s1 -> .* -> s19 -> 4980 more -> s0$/);
  });

  it('is not one whose inner subcircuit has the name of its holder, or whose loop is unused', () => {
    const inner = 'x1 a s\n.subckt s p\nx1 p s\n.subckt s q\nr1 q 0 1\n.ends\n.ends';
    const { deck } = read(`${inner}\n.subckt unused\nx1 unused\n.ends`);
    expect(deck.elements.map(({ name }) => name)).toEqual(['r.x1.x1.r1']);
  });

  it("refuses a caller's option that does not exist", () => {
    expect(refusal('r1 a 0 1', { options: { reltl: 1 } }).hint).toMatch(/reltol/);
  });
});

describe('limits', () => {
  const levels = (count: number, body: (next: string) => string) =>
    `x1 s0\n${repeat(count, (level) => `.subckt s${level}\n${body(`s${level + 1}`)}\n.ends`)}\n.subckt s${count}\nr1 a 0 1\n.ends`;
  const doubling = repeat(60, (level) => `.func f${level}(x) {f${level + 1}(x)+f${level + 1}(x)}`);

  it.each([
    ['doubling subcircuits', levels(60, (next) => `x1 ${next}\nx2 ${next}`), /more than 2000000 elements/],
    ['deep subcircuits', levels(5000, (next) => `x1 ${next}`), /nest more than 100/],
    ['deep brackets', `r1 a 0 {${'('.repeat(5000)}1${')'.repeat(5000)}}`, /nests more than 100/],
    ['many signs', `r1 a 0 {${'-'.repeat(5000)}1}`, /nests more than 100/],
    ['a long sum', `r1 a 0 {1${'+1'.repeat(10_000)}}`, /1000 levels/],
    ['a long chain', `r1 a 0 {p0}\n${repeat(5000, (at) => `.param p${at}={p${at + 1}}`)}`, /1000 levels/],
    ['a recursive function', 'r1 a 0 {f(1)}\n.func f(x) {f(x)}', /1000 levels/],
    ['doubling functions', `r1 a 0 {f0(1)}\n${doubling}\n.func f60(x) {x}`, /1000000 operations/],
  ])('refuses %s', (_, text, cause) => {
    expect(refusal(text).message).toMatch(cause);
  });

  it('takes subcircuits 100 deep, and no deeper', () => {
    const nested = (depth: number) => levels(depth - 1, (next) => `x1 ${next}`);
    expect(read(nested(100)).deck.elements).toHaveLength(1);
    expect(refusal(nested(101)).message).toMatch(/nest more than 100/);
  });
});

it('gives a deck or a located error for any damage', () => {
  const sound = `.param r=1k w = 2*(1u + 1u)
.func twice(x) {2*x}
.subckt cell a b params: k=1
r1 a m {twice(r)*k} tc=1m,0
c1 m b 1p ic=0.5
l1 m b 1n
l2 n 0 1n
k1 l1 l2 0.5
.ends
x1 in 0 cell k='r>1 ? 2 : 3' m=2
v1 in 0 dc 1 ac 1 pulse(0 1 1n)
i1 in 0 pwl(0 0 1n 1m) r=0
e1 o 0 in 0 2
h1 p 0 v1 5
r2 o p rm l=w
.model rm r (rsh={r} tc1=0)
.options reltol=1e-4
.ic v(in)=1
.dc v1 0 1 0.5
.print dc v(o,p) i(v1)
.control
tran 1n 1u uic
.endc`;
  expect(read(sound).warnings).toEqual([]);
  const pieces = [
    ...'(){}=\'",+-*\n .0x',
    '\n+',
    '1e999',
    '.ends',
    '.subckt ',
    'constructor',
    '__proto__',
    '',
  ];
  const edit = fc.tuple(fc.nat(sound.length), fc.nat(6), fc.constantFrom(...pieces));
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce(
        (all, [at, cut, piece]) => all.slice(0, at) + piece + all.slice(at + cut),
        sound,
      );
      try {
        const { deck } = read(text);
        const numbers: number[] = [];
        JSON.stringify(deck, (_, value) => (typeof value === 'number' && numbers.push(value), value));
        expect(numbers.filter((value) => !Number.isFinite(value))).toEqual([]);
      } catch (error) {
        if (!(error instanceof InputError && error.place)) throw error;
      }
    }),
    { seed: 5, numRuns: 300 },
  );
});
