/** The M line of a VDMOS card, which has no body node and no size, and may have two thermal nodes. */
import { faultAt, type Field } from '../../../spice/fields.js';
import type { Instance } from '../../instance.js';
import { GROUND, type NodeIndex } from '../../nodes.js';
import { readDevice, type DeviceInstance, type DeviceSyntax } from './device-line.js';

const SYNTAX: DeviceSyntax = {
  usage: 'Mname D G S [TJ TCASE] MODEL [thermal]',
  fewestNodes: 3,
  initialPorts: [2, 0, 1],
  takesThermal: true,
};

/** Nothing if the line names another kind of card. */
export function readPowerMos(fields: readonly Field[], instance: Instance): DeviceInstance | undefined {
  const { library } = instance.reading;
  const position = fields.findLastIndex(
    ({ name, word }, at) => at > 0 && !name && library.has(word, instance),
  );
  if (position < 0 || library.builtInTypeOf(fields[position].word, instance) !== 'vdmos') return undefined;

  const [head, ...nodes] = fields.slice(0, position);
  const values = fields.slice(position + 1);
  const size = values.find(({ name }) => name === 'l' || name === 'w');
  if (size) throw faultAt(size, `a VDMOS has no ${size.name}`, 'scale it with m');
  // LTspice writes the source twice.
  if (nodes.length === 4 && nodes[3].word === nodes[2].word) nodes.pop();
  if (nodes.length !== 3 && nodes.length !== 5) {
    const hint = `write ${SYNTAX.usage}; a body node must be the source`;
    throw faultAt(head, `${head.word} has ${nodes.length} nodes, and a VDMOS has 3 or 5`, hint);
  }
  const device = readDevice(SYNTAX, [head, ...nodes, fields[position], ...values], instance);
  if (device.multiplicity !== 1)
    instance.reading.warn(
      "m multiplies a VDMOS's gate capacitances too; ngspice 39 leaves them, so differs",
      device.place,
    );
  return device;
}

/** The gate is insulated, and heat flows to the ambient. */
export function powerMosPaths({ nodes, parameters }: DeviceInstance): NodeIndex[][] {
  const [drain, , source, ...thermal] = nodes;
  const heats = parameters.some(({ name, value }) => name === 'thermal' && value === 1);
  return [[drain, source], ...(heats ? [[...thermal, GROUND]] : [])];
}
