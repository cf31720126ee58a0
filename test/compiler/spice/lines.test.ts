import fc from 'fast-check';
import { expect, it } from 'vitest';
import { placeIn, splitLogicalLines } from '../../../compiler/spice/lines.js';

const physicalLine = fc
  .tuple(
    fc.constantFrom('+ ', '+ ', '+ ', '+', '+  ', ' + ', '', '* '),
    fc.constantFrom('a=1', 'b = {x/2} c', '+d', '', 'e ; note', 'f $ note', 'g // note', 'h\\', 'i '),
  )
  .map((parts) => parts.join(''));

it('reads a run of plain continuations as it reads each line, and knows where each character stood', () => {
  fc.assert(
    fc.property(fc.array(physicalLine, { maxLength: 80, size: 'max' }), (physical) => {
      const lines = splitLogicalLines(physical.join('\n'), 'deck');
      // A space at its end keeps a line out of any run.
      const singly = splitLogicalLines(physical.join(' \n'), 'deck');
      expect(lines.map(({ text }) => text)).toEqual(singly.map(({ text }) => text));
      const found = lines.map((each) =>
        Array.from(each.text, (character, offset) => {
          const { line, column } = placeIn(each, offset);
          return character === '\n' ? character : physical[line - 1][column - 1];
        }).join(''),
      );
      expect(found).toEqual(lines.map(({ text }) => text));
    }),
    { seed: 1, numRuns: 300 },
  );
});
