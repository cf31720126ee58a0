import { describe, expect, it } from 'vitest';
import { ScheduleFault } from '../../../compiler/array/check.js';
import { GraphBuilder } from '../../../compiler/graph/builder.js';
import { interpret } from '../../../compiler/graph/interpret.js';
import { Op } from '../../../compiler/graph/operations.js';
import { readField, writeField, type Field, type MemoryImage } from '../../../compiler/image/memory-image.js';
import {
  DATA_WORD,
  HOST_WORD,
  LENGTH_WORD,
  Store,
  meshFormat,
  programLength,
} from '../../../compiler/image/mesh-format.js';
import { checkMeshImages } from '../../../compiler/mesh/check.js';
import { mapToMesh, type MeshProgram } from '../../../compiler/mesh/compile.js';
import { Random } from '../../../compiler/support/random.js';
import { runMesh } from '../../../emulator/mesh/mesh.js';
import { chain, elimination } from './graphs.js';

const check = ({ graph, machine, images }: MeshProgram) => checkMeshImages(graph, machine.mesh, images);

function withFlip<Result>(
  image: MemoryImage,
  address: number,
  field: Field,
  bit: number,
  action: () => Result,
) {
  const flip = () => writeField(image, address, field, (readField(image, address, field) ^ (1 << bit)) >>> 0);
  flip();
  try {
    return action();
  } finally {
    flip();
  }
}

describe('the checker', () => {
  const program = mapToMesh(elimination(6), {
    placement: 'random',
    machine: { mesh: { columns: 3, rows: 2 } },
  });
  const { images, machine, graph } = program;
  const { fields } = meshFormat(machine.mesh);

  it('refuses a flipped bit in any field that an instruction uses', () => {
    const random = new Random(1);
    let flips = 0;
    for (const own of images.pes) {
      for (let index = 0; index < programLength(own); index += 3) {
        const used = [
          ...(readField(own.instructions, index, fields.opcode)
            ? [fields.opcode, fields.first, fields.second, fields.result]
            : []),
          ...(readField(own.instructions, index, fields.sends)
            ? [fields.sends, fields.sent, fields.target, fields.column, fields.row]
            : []),
        ];
        for (const field of used) {
          withFlip(own.instructions, index, field, random.below(field.width), () => {
            try {
              check(program);
            } catch (error) {
              expect(error).toBeInstanceOf(ScheduleFault);
              flips++;
              return;
            }
            // A fixed word has no parity, so that one bit is free.
            const inputs = graph.inputs.map(() => random.between(1, 2));
            expect([fields.first, fields.second, fields.sent]).toContain(field);
            expect([...runMesh(machine, images, inputs).outputs]).toEqual([...interpret(graph, inputs)]);
          });
        }
      }
    }
    expect(flips).toBeGreaterThan(300);
  });

  it("refuses a wrong length, and wrong entries in the host's tables", () => {
    const refused = () => expect(() => check(program)).toThrow(ScheduleFault);
    withFlip(images.pes[0].length, 0, LENGTH_WORD.fields.instructions, 3, refused);
    withFlip(images.pes[0].length, 0, LENGTH_WORD.fields.instructions, 20, refused);
    withFlip(images.pes[0].length, 0, LENGTH_WORD.fields.awaited, 0, refused);
    for (const table of [images.inputs, images.outputs])
      for (const field of Object.values(HOST_WORD.fields)) withFlip(table, 1, field, 0, refused);
    check(program);
  });

  it('refuses a constant that is wrong or not fixed', () => {
    const counter = mapToMesh(chain(2));
    const data = counter.images.pes[0].data[Store.Received];
    const refused = () => expect(() => check(counter)).toThrow(ScheduleFault);
    withFlip(data, 0, DATA_WORD.fields.low, 0, refused);
    withFlip(data, 0, DATA_WORD.fields.fixed, 0, refused);
  });

  it('refuses a reuse that is right only if the receiver is quick', () => {
    // PE 0 sends a and then b to one word of PE 1, which doubles each. The divide only makes b late.
    const builder = new GraphBuilder();
    const a = builder.input('a');
    const b = builder.emit(Op.Div, a, a);
    const outputs = [a, b].map((node, index) => ({
      name: `y${index}`,
      node: builder.emit(Op.Add, node, node),
    }));
    const racy = mapToMesh(builder.finish(outputs), { machine: { mesh: { columns: 2, rows: 1 } } });
    const format = meshFormat(racy.machine.mesh).fields;
    const load = (target: number) => {
      // Read fields: from bit 0, input, parity, memory and word.
      const [input, quotient, received] = [1, 0, 4];
      const second = received | ((target >> 1) << 3) | ((target & 1) << 1);
      const programs = [
        [
          {
            opcode: Op.Div,
            first: input,
            second: input,
            result: 0,
            sends: 1,
            sent: input,
            column: 1,
            target: 0,
          },
          { sends: 1, sent: quotient, column: 1, target },
        ],
        [
          { opcode: Op.Add, first: received, second: received, result: 0 },
          { opcode: Op.Add, first: second, second, result: 2 },
        ],
      ];
      racy.images.pes.forEach(({ instructions, length, data }, pe) => {
        for (const image of [instructions, ...data]) image.limbs.fill(0);
        writeField(length, 0, LENGTH_WORD.fields.instructions, 2);
        programs[pe].forEach((instruction, index) => {
          for (const [name, value] of Object.entries(instruction))
            writeField(instructions, index, format[name as keyof typeof format], value);
        });
        writeField(racy.images.outputs, pe, HOST_WORD.fields.pe, 1);
        writeField(racy.images.outputs, pe, HOST_WORD.fields.word, pe);
      });
    };
    load(2);
    check(racy);
    load(1);
    expect([...runMesh(racy.machine, racy.images, [3]).outputs]).toEqual([6, 2]);
    expect(() => check(racy)).toThrow(/may overwrite a word that is still needed/);
  });
});
