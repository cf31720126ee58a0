/** Writes the images of a sequenced plan. The plan may fill only the north-west corner of the mesh. */
import { constantOf } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import { writeField, writeValue, writeWord, type MemoryImage } from '../image/memory-image.js';
import {
  DATA_WORD,
  HOST_WORD,
  LENGTH_WORD,
  Store,
  blankMeshImages,
  meshFormat,
  accessOf,
  storeOf,
  wordOf,
  writeAccess,
  valueAt,
  type MeshImages,
} from '../image/mesh-format.js';
import type { Mesh } from '../machine/mesh.js';
import { NONE } from './dataflow.js';
import { numberOn, type Plan } from './plan.js';
import { constantKey, type Storage } from './storage.js';

export function encode(plan: Plan, storage: Storage, mesh: Mesh): MeshImages {
  const { peOf, reads } = plan;
  const { graph } = plan.flow;
  const { first, address, constants } = storage;
  const images = blankMeshImages(mesh, graph.inputs.length, graph.outputs.length);
  const { fields } = meshFormat(mesh);
  const columnOf = (pe: number): number => pe % plan.mesh.columns;
  const rowOf = (pe: number): number => Math.floor(pe / plan.mesh.columns);
  const readFrom = (pe: number, token: number): number => {
    if (token >= graph.size) return accessOf(Store.Received, address[token]);
    if (address[token] !== NONE)
      return accessOf(graph.ops[token] === Op.Input ? Store.Inputs : Store.Results, address[token]);
    return accessOf(Store.Received, 2 * (constants[pe].get(constantKey(constantOf(graph, token))) ?? NONE));
  };

  constants.forEach((words, pe) => {
    const { instructions, length, data } = images.pes[numberOn(mesh, plan, pe)];
    for (const [key, word] of words) {
      writeValue(valueAt(data[Store.Received], word), 0, Number(key));
      writeField(data[Store.Received], word, DATA_WORD.fields.fixed, 1);
    }
    const count = first[pe + 1] - first[pe] - 1;
    writeWord(length, 0, LENGTH_WORD, {
      instructions: count,
      awaited: plan.offeredAt ? storage.inputs[pe] : 0,
    });
    for (let index = 0; index < count; index++) {
      const node = storage.operation[first[pe] + 1 + index];
      if (node !== NONE) {
        writeField(instructions, index, fields.opcode, graph.ops[node]);
        writeAccess(instructions, index, fields.first, fields.page, readFrom(pe, reads[2 * node]));
        writeAccess(instructions, index, fields.second, fields.page, readFrom(pe, reads[2 * node + 1]));
        writeField(instructions, index, fields.result, address[node]);
      }
      const packet = storage.send[first[pe] + 1 + index];
      if (packet !== NONE) {
        writeField(instructions, index, fields.sends, 1);
        writeAccess(instructions, index, fields.sent, fields.page, readFrom(pe, reads[2 * packet]));
        writeField(instructions, index, fields.target, address[packet]);
        writeField(instructions, index, fields.column, columnOf(peOf[packet]));
        writeField(instructions, index, fields.row, rowOf(peOf[packet]));
      }
    }
  });

  const list = (table: MemoryImage, index: number, pe: number, store: Store, word: number): void => {
    writeField(table, index, HOST_WORD.fields.word, word);
    writeField(table, index, HOST_WORD.fields.store, store);
    writeField(table, index, HOST_WORD.fields.pe, numberOn(mesh, plan, pe));
    writeField(table, index, HOST_WORD.fields.used, 1);
  };
  plan.peOfInput.forEach((pe, input) => {
    if (pe !== NONE) list(images.inputs, input, pe, Store.Inputs, storage.wordOfInput[input]);
  });
  graph.outputs.forEach(({ node }, index) => {
    const pe = peOf[node] === NONE ? 0 : peOf[node];
    const access = readFrom(pe, node);
    list(images.outputs, index, pe, storeOf(access), wordOf(access));
  });
  return images;
}
