/** D, Q, J, Z, M and N lines: the devices that a Verilog-A model describes. */
import { splitFields } from '../../spice/fields.js';
import { GROUND } from '../nodes.js';
import { findSubcircuit } from '../subcircuit.js';
import { readDevice, type DeviceInstance, type DeviceSyntax } from './common/device-line.js';
import { powerMosPaths, readPowerMos } from './common/power-mos-line.js';
import { noBranch, none, type ElementKind, type LineForm } from './kind.js';

interface DeviceLetter extends DeviceSyntax {
  /** The port of its built-in models that carries no DC current. Any port of a user's model may carry one. */
  readonly insulatedPort?: number;
}

const LETTERS: Readonly<Record<string, DeviceLetter>> = {
  d: {
    usage: 'Dname ANODE CATHODE [TJ] MODEL [AREA]',
    fewestNodes: 2,
    builtIns: /^diode/,
    initialPorts: [1, 0],
    takesThermal: true,
    extraNodeMacro: 'THERMAL_NODE',
  },
  q: {
    usage: 'Qname C B E [S [THERMAL]] MODEL [AREA]',
    fewestNodes: 3,
    builtIns: /^(bjt|vbic)/,
    groundedPort: 3,
    insulatedPort: 3,
    initialPorts: [2, 1, 0],
  },
  j: { usage: 'Jname D G S MODEL [AREA]', fewestNodes: 3, builtIns: /^jfet/, initialPorts: [2, 0, 1] },
  z: { usage: 'Zname D G S MODEL [AREA]', fewestNodes: 3, builtIns: /^(mes|hfet)/, initialPorts: [2, 0, 1] },
  m: {
    usage: 'Mname D G S B MODEL [l=VALUE w=VALUE ...]',
    fewestNodes: 4,
    builtIns: /^(mos|bsim)/,
    hasMosSizes: true,
    insulatedPort: 1,
    initialPorts: [2, 0, 1, 3],
  },
  n: { usage: 'Nname NODE... MODEL [name=value ...]', fewestNodes: 1 },
};

const INSULATED = Object.values(LETTERS).filter(({ insulatedPort }) => insulatedPort !== undefined);

export const device: ElementKind<DeviceInstance> = {
  letters: Object.keys(LETTERS).join(''),
  read(fields, instance) {
    const [letter] = fields[0].word;
    const powerMos = letter === 'm' ? readPowerMos(fields, instance) : undefined;
    return powerMos ?? readDevice(LETTERS[letter], fields, instance);
  },
  branch: noBranch,
  dcPaths(element) {
    const { nodes, card } = element;
    if (card.model.builtIn === 'vdmos') return powerMosPaths(element);
    if (card.model.builtIn === 'diode' && nodes.length > 2) return [nodes.slice(0, 2), [nodes[2], GROUND]];
    // By the model and not by the line's letter, since an N line may name a built-in model too.
    const port = INSULATED.find(({ builtIns }) => builtIns?.test(card.model.builtIn ?? ''))?.insulatedPort;
    return [port === undefined ? nodes : nodes.toSpliced(port, 1)];
  },
  ties: ({ nodes }) => [nodes],
  references: none,
  stamp: (instance, equations) => equations.addDevice(instance),
};

/** As in HSPICE, an X line may name a Verilog-A module, or a card of one. A subcircuit of that name wins. */
export const moduleCall: LineForm<DeviceInstance> = {
  letters: 'x',
  claims(fields, instance) {
    const { word } = fields[fields.length - 1];
    return instance.reading.library.namesModule(word, instance) && !findSubcircuit(word, instance.subcircuit);
  },
  read(fields, instance) {
    const values = splitFields(fields[0].line).slice(fields.length);
    const syntax = { usage: 'Xname NODE... MODULE [name=value ...]', fewestNodes: 1 };
    return readDevice(syntax, [...fields, ...values.filter(({ word }) => word !== 'params:')], instance);
  },
};
