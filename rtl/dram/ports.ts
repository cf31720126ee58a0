/** The pins of a design that has DRAM: an AXI4 master and a base address for each channel. */
import type { DramPlan } from '../../compiler/machine/dram.js';
import { input, output, type Port } from '../generator/verilog.js';

const ADDRESS_BITS = 64;
export const PAGE_BITS = ADDRESS_BITS - 12;

/** By their names in the standard, with a master's directions. */
function axiSignals({ dram, idBits }: DramPlan): Port[] {
  const address = (channel: string): Port[] => [
    output(`${channel}valid`),
    input(`${channel}ready`),
    output(`${channel}id`, idBits),
    output(`${channel}addr`, ADDRESS_BITS),
    output(`${channel}len`, 8),
    output(`${channel}size`, 3),
    output(`${channel}burst`, 2),
  ];
  return [
    ...address('ar'),
    ...[input('rvalid'), output('rready'), input('rid', idBits), input('rdata', dram.bits)],
    ...[input('rresp', 2), input('rlast')],
    ...address('aw'),
    ...[output('wvalid'), input('wready'), output('wdata', dram.bits), output('wstrb', dram.bits / 8)],
    ...[output('wlast'), input('bvalid'), output('bready'), input('bid', idBits), input('bresp', 2)],
  ];
}

const axiName = (channel: number, signal: string): string => `m_axi_dram${channel}_${signal}`;
export const basePageName = (channel: number): string => `dram${channel}_base_page`;

export function axiPorts(plan: DramPlan): Port[] {
  return plan.channels.flatMap((_, channel) =>
    axiSignals(plan).map((port) => ({ ...port, name: axiName(channel, port.name) })),
  );
}

/** Inputs. A design that keeps its base addresses in registers declares wires of these names instead. */
export function basePagePorts(plan: DramPlan): Port[] {
  return plan.channels.map((_, channel) => input(basePageName(channel), PAGE_BITS));
}

/** The pins that `dram_channel` and `tb_dram` have alike. */
export function channelPins(plan: DramPlan, channel: number): Record<string, string> {
  const pins = axiSignals(plan).map(({ name }): [string, string] => [name, axiName(channel, name)]);
  return { base_page: basePageName(channel), ...Object.fromEntries(pins) };
}
