import { describe, expect, it } from 'vitest';
import { isDeckFile } from '../../../compiler/netlist/detect.js';
import { readCard, type DeviceInstance } from '../../../compiler/netlist/index.js';
import { scratchFolder } from '../../support/tools.js';
import { deckReader, valuesOf } from './helpers.js';

const { read, readFile, refusal, write } = deckReader(scratchFolder());

function device(text: string, name: string, options = {}) {
  const { element, nodesOf, warnings } = read(text, options);
  const found = element(name) as unknown as DeviceInstance;
  const { model, card } = found.card;
  const values = { line: valuesOf(found.parameters), card: valuesOf(card.parameters) };
  return {
    ...found,
    ...values,
    model: model.module.name,
    cardName: card.name,
    nodes: nodesOf(name),
    warnings,
  };
}

describe('lines', () => {
  it.each([
    ['10M', 1e-2],
    ['10MEG', 1e7],
    ['10uF', 1e-5],
    ['1mil', 25.4e-6],
    ['1F', 1e-15],
    ['2µ', 2e-6],
    ['1.5D3', 1500],
  ])('reads the number %s', (text, value) => {
    const { element } = read(`r1 a 0 ${text}\nr2 a 0 {${text}}`);
    expect(element('r1').value / value).toBeCloseTo(1, 14);
    expect(element('r2').value).toBe(element('r1').value);
  });

  it('joins continuations that are indented, follow a comment or continue a header', () => {
    const { element, nodesOf } = read(
      '.subckt pair a\n+ b\n  + r=1\nr1 a ; first\n* between\n\n\t+ b $ second\n+ {r}\n.ends\nx1 n 0\n+ pair\n+ r=5',
    );
    expect(element('r.x1.r1').value).toBe(5);
    expect(nodesOf('r.x1.r1')).toEqual(['n', '0']);
  });

  it('folds the case of names, and takes gnd as ground', () => {
    expect(read('R1 Out GND 1\nr2 OUT gnd 1\nR3 out 0 1').deck.nodes).toEqual(['0', 'out']);
  });

  it('warns of a first line that is not meant as a title', () => {
    const warningsFor = (first: string) => readFile(write('t.cir', `${first}\nr2 a 0 1`)).warnings;
    for (const first of ['V1 in 0 5', '.param a=1', 'M1 d g s b nch w=1u', 'vin a 0 pulse(0 1)']) {
      expect(warningsFor(first)).toEqual([expect.stringMatching(/^1: the first line is the title/)]);
    }
    for (const first of ['RC circuit', 'Common emitter with gain', '* r1 a 0 1', ''])
      expect(warningsFor(first)).toEqual([]);
  });

  it('reads past .end, and says so', () => {
    const { deck, warnings } = read('r1 a 0 1\n.end\nr2 a 0 1');
    expect(deck.elements).toHaveLength(2);
    expect(warnings).toEqual([expect.stringMatching(/^4: the lines after .end/)]);
  });

  it('reads UTF-16 with CRLF as it reads UTF-8', () => {
    const text = 'Ωmega\nr1 a 0 1k\nc1 a 0 2µ\n.op\n';
    const plain = readFile(write('w.cir', text)).deck;
    expect(
      readFile(write('w.cir', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'))).deck,
    ).toEqual(plain);
  });

  it('knows a deck by its extension or its commands', () => {
    expect(isDeckFile(write('A.CIR', ''))).toBe(true);
    expect(isDeckFile(write('a.txt', 't\n .TRAN 1n 1u\n'))).toBe(true);
    expect(isDeckFile(write('b.txt', 'module m; endmodule'))).toBe(false);
    expect(isDeckFile(write('c.va', '/*\n.tran 1n 1u\n*/'))).toBe(false);
  });
});

describe('subcircuits and files', () => {
  it('names elements and nodes as ngspice does', () => {
    const { nodesOf, element } = read(`.global vdd
.subckt inner p
vs p m 0
f1 vdd 0 vs 2
r1 m vdd 1
.ends
.subckt outer q
xi q inner
.ends
xo top outer
v1 vdd 0 1`);
    expect(nodesOf('r.xo.xi.r1')).toEqual(['xo.xi.m', 'vdd']);
    expect(element('f.xo.xi.f1').control).toBe('v.xo.xi.vs');
  });

  it('multiplies m through subcircuits, unless one declares its own m', () => {
    const { element } = read(`.subckt a p
r1 p 0 1 m=2
l1 p q 1
r2 q 0 1
.ends
.subckt b p
x1 p a m=3
.ends
.subckt own p m=1
r1 p 0 {m}
.ends
x1 n b m=5
x2 n own m=7`);
    expect(element('r.x1.x1.r1').multiplicity).toBe(30);
    expect(element('l.x1.x1.l1').multiplicity).toBe(15);
    expect(element('r.x2.r1')).toMatchObject({ multiplicity: 1, value: 7 });
  });

  it('keeps nested subcircuits and cards to their holder, and shares equal cards', () => {
    const { deck } = read(`.model d d is=1
.subckt s p i=2
.model d d is={i}
.subckt leaf p
d1 p 0 d
.ends
x1 p leaf
.ends
d1 a 0 d
x1 a s
x2 a s i=3
x3 a s i={1+1}`);
    const cards = (deck.elements as DeviceInstance[]).map(({ card }) => card);
    expect(cards.map(({ card }) => card.parameters[0].value)).toEqual([1, 2, 3, 2]);
    expect(cards[1]).toBe(cards[3]);
    expect(deck.cards).toHaveLength(3);
  });

  it('takes only the named section of a library, relative to the file that names it', () => {
    write(
      'my libs/é.lib',
      ".lib slow\n.param r=2\n.endl\n.LIB Fast\n.param r=3\n.inc 'parts.inc'\n.endl fast",
    );
    write('my libs/parts.inc', 'r1 a 0 {r}\n.end');
    const { element, deck, warnings } = read('.lib "my libs\\é.lib" fast\n.lib unused\nr9 a 0 1\n.endl\n.op');
    expect(element('r1').value).toBe(3);
    expect([deck.elements.length, deck.files.length, warnings]).toEqual([1, 3, []]);
  });

  it('reads .ic and .nodeset, also inside a subcircuit', () => {
    const { deck, warnings } = read(
      '.subckt s p\nr1 p m 1\nr2 m 0 1\n.nodeset v(m)=2\n.ends\nx1 a s\n.ic V( a ) = {1+2} v(x1.m)=4 v(no)=1',
    );
    const named = (list: typeof deck.nodesets) => list.map(({ node, value }) => [deck.nodes[node], value]);
    expect(named(deck.initialConditions)).toEqual([
      ['a', 3],
      ['x1.m', 4],
    ]);
    expect(named(deck.nodesets)).toEqual([['x1.m', 2]]);
    expect(warnings).toEqual(["8: 'no' is not a node, so its .ic is ignored"]);
  });
});

describe('elements', () => {
  it.each(['r1 a 0 rm 2k', 'r1 a 0 2k rm', 'r1 a 0 rm r=2k', 'r1 a 0 rm l=20u w=1u'])('reads %s', (line) => {
    expect(read(`${line}\n.model RM r rsh=100 tc1=0.01\n.temp 37`).element('r1').value).toBeCloseTo(2200, 9);
  });

  it('reads the forms of a source', () => {
    const { element } = read(`v1 a 0 5 ac
v2 b 0 dc=1 ac 2 90 sin 0 1 0 1n
v3 c 0 pulse (0, 1, 2n, 0, 3n)
i1 a 0 pwl(0 0 1n 1 2n 0) r=1n td=5n`);
    expect(element('v1')).toMatchObject({ dc: 5, ac: { magnitude: 1, phase: 0 } });
    expect(element('v2')).toMatchObject({ dc: 1, ac: { magnitude: 2, phase: 90 } });
    expect(element('v2').waveform).toEqual({
      kind: 'sin',
      offset: 0,
      amplitude: 1,
      delay: 1e-9,
      damping: 0,
      phase: 0,
    });
    expect(element('v3').dc).toBeUndefined();
    expect(element('v3').waveform).toEqual({ kind: 'pulse', initial: 0, pulsed: 1, delay: 2e-9, fall: 3e-9 });
    expect(element('i1').waveform).toMatchObject({ times: [0, 1e-9, 2e-9], repeatFrom: 1e-9, delay: 5e-9 });
  });

  it('finds the card of a Q line with or without a substrate', () => {
    const card = '\n.model q npn\nr1 c 0 1\nr2 q 0 1';
    expect(device(`q1 c b q q 2 off ic=0.6,3${card}`, 'q1')).toMatchObject({
      nodes: ['c', 'b', 'q', '0'],
      line: { area: 2 },
      off: true,
      initial: [0.6, 3],
    });
    expect(device(`q1 c b 0 q q dtemp=10${card}`, 'q1')).toMatchObject({
      nodes: ['c', 'b', '0', 'q'],
      temperature: 37,
    });
  });

  it('scales an M line, and picks its bin', () => {
    const binFor = (size: string) =>
      device(
        `.options scale=1u defad=3p
m1 0 0 0 0 n ${size}
.model n.1 nmos lmin=1u lmax=2u wmin=1u wmax=5u
.model n.2 nmos lmin=2u lmax=3u wmin=1u wmax=5u`,
        'm1',
      );
    expect(['l=1', 'l=2', 'l=2.1', 'l=3'].map((l) => binFor(`${l} w=5`).cardName)).toEqual([
      'n.1',
      'n.1',
      'n.2',
      'n.2',
    ]);
    const { line, card, warnings } = binFor('L=2 W=4 as=8');
    expect(line).toEqual({ l: 2e-6, w: 4e-6, as: 8e-12, ad: 3e-12 });
    expect([card, warnings]).toEqual([{}, []]);
  });

  it('accepts a switch written 1.00, comments and any letter case on a card', () => {
    const text =
      'm1 0 0 0 0 N\n.MODEL n NMOS (LEVEL=3.00 ; level\n+ VtO = 0.5 $ volts\n+ )\n.options tnom=50';
    expect(device(text, 'm1')).toMatchObject({ model: 'mos3', card: { VtO: 0.5, tnom: 50 } });
  });

  it("takes a user's Verilog-A from .hdl or from the caller", () => {
    const hdl = write(
      'res.va',
      '`include "disciplines.vams"\nmodule Res(p,n); inout p,n; electrical p,n; parameter real R=1, K=1; analog I(p,n) <+ K*V(p,n)/R; endmodule',
    );
    const expected = { model: 'Res', line: { R: 5 }, multiplicity: 2 };
    const withCard = device('.hdl "res.va"\nn1 a 0 mine r=5 m=2\n.model mine res k=3', 'n1');
    expect(withCard).toMatchObject({ ...expected, card: { k: 3 } });
    expect(device('n1 a 0 res r=5 m=2', 'n1', { hdl: [hdl] })).toMatchObject(expected);
    const typed = (type: string) => `.hdl res.va\nn1 a 0 mine\n.model mine ${type}`;
    expect(device(typed('r_es'), 'n1').warnings).toEqual(['4: type r_es is taken as module Res']);
    expect(refusal(typed('other')).hint).toMatch(/loaded module.*: res$/);
  });
});

describe('commands', () => {
  it('keeps the analyses in order, with those of a .control block, and warns of what it will not run', () => {
    const { deck, warnings } = read(`v1 a 0 1
.tran 1n 1u 0 2n uic
.control
shell touch never
plot v(a)
run
dc v1 1 0 -0.5
echo done
.endc
.ac oct 3 1 8`);
    expect(deck.analyses).toMatchObject([
      { kind: 'tran', step: 1e-9, stop: 1e-6, start: 0, maxStep: 2e-9, uic: true },
      { kind: 'dc', sweeps: [{ source: 'v1', start: 1, stop: 0, step: -0.5 }] },
      { kind: 'ac', spacing: 'oct', points: 3, start: 1, stop: 8 },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^5: .*not run: shell, plot$/)]);
  });

  it('lets .temp win over the option, and the caller over both', () => {
    const text = 'r1 a 0 {temper}\n.temp 50\n.options temp=60 reltol=1e-4 method=GEAR';
    expect(read(text).deck).toMatchObject({
      temperature: 50,
      options: { reltol: 1e-4, method: 'gear', trtol: 7 },
    });
    const { deck, element } = read(text, { temperature: 70, options: { RELTOL: '2m', maxord: 1 } });
    expect([element('r1').value, deck.options.reltol, deck.options.maxord]).toEqual([70, 2e-3, 1]);
  });

  it('leaves out a .temp line that runs on into other text, and says so', () => {
    const { deck, warnings } = read('r1 a 0 1\n.temp 75\n* .print tran v(a)\n+ v(b)\n.op');
    expect(deck.temperature).toBe(27);
    expect(warnings).toEqual([expect.stringMatching(/^5: 'v' is no temperature/)]);
    expect(read('r1 a 0 1\n.temp 75 100').deck.temperature).toBe(75);
  });

  it('saves what .save names and what .print needs', () => {
    const circuit = 'v1 a 0 1\nr1 a b 1\nr2 b c 1\nr3 c 0 1\n.ac lin 1 1 1\n.print ac VDB(a, b) i(V1)';
    expect(read(circuit).deck.saves).toBeUndefined();
    expect(read(`${circuit}\n.save all v(c)`).deck.saves).toBeUndefined();
    const { saves, prints } = read(`${circuit}\n.save c`).deck;
    expect(saves).toEqual(['v(c)', 'v(a)', 'v(b)', 'i(v1)']);
    expect(prints[0].probes[0]).toEqual({ text: 'vdb(a,b)', plus: 'v(a)', minus: 'v(b)', part: 'decibels' });
  });

  it.each([
    ['.options fancy=1', /^4: option 'fancy'/],
    ['.plot op v(a)', /^4: .plot is not supported/],
    ['.disto dec 1 1 10', /^4: the .disto analysis/],
    ['.print op v(nowhere)', /^4: .*no node nowhere/],
    ['.print tran v(a)', /^4: .*has no .tran/],
    ['.save @d1[id]', /^4: the output @d1\[id\]/],
    ['r1 a 0 1 bv_max=0\nr2 a 0 1 bv_max=0', /^4: .*'bv_max'.*\(2 lines\)/],
    ['c1 a 0 1u v=16', /^4: a capacitor has no parameter 'v'/],
    ['x1 s wide=1\n.subckt s\n.ends', /^4: subcircuit s has no parameter 'wide'/],
    ['.tran 1m 100m\ni1 a 0 sin(0 1 1k)', /^4: steps of 1.00e-3 s are too long to follow i1/],
    ['.tran 1m 100m\n.tran 1m 100m 0 125u\ni1 a 0 sffm(0 1 1k 1 10)', /^4: steps .* follow i1/],
    ['r1 a 0 0', /^4: .*1 milliohm/],
    ['r1 b c 1', /^4: nodes b, c have no DC path.*0 V is put at b/],
    ['c1 a b 1p\nc2 b 0 1p', /^4: node b has no DC path/],
    ['m1 a g 0 0 n\n.model n nmos', /^4: node g has no DC path/],
  ])('warns of %j', (text, warning) => {
    expect(read(`v1 a 0 1\n.op\n${text}`).warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('lets inductors form a loop when no operating point is needed', () => {
    expect(read('v1 a 0 1\nl1 a 0 1m\n.tran 1n 1u uic').deck.elements).toHaveLength(2);
  });
});

it('evaluates expressions on a card that is read alone', () => {
  const path = write(
    'card.lib',
    `.param base=2 other=9
.lib tt
.param shift = base / 4
.subckt cell a k=3
.model m d a={max(base, 1)*k} b='shift + 1' c=base d=(base*(1+k)) e=word f=2*base
.ends
.endl`,
  );
  const { parameters } = readCard(path, { report: () => undefined });
  expect(valuesOf(parameters)).toEqual({ a: 6, b: 1.5, c: 2, d: 8, e: 'word', f: 4 });
});
