/** From a command's INPUT and flags to a device, or to its program. */
import { MACHINE_VERSION, depthAt, type MachineDescription } from '../../compiler/machine/description.js';
import type { VliwArray } from '../../compiler/machine/machine.js';
import { builtInNamed, loadDevice } from '../../compiler/models/index.js';
import { compileDevice, type DeviceProgram } from '../../compiler/program/device-program.js';
import { readProgram } from '../../compiler/program/folder.js';
import { isFolder, isProgramFolder } from '../../compiler/program/manifest.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import type { Device } from '../../compiler/veriloga/device.js';
import { MAPPING_FLAGS, type MappingFlags } from '../shared/flags/array.js';
import { givenOf } from '../shared/flags/kinds.js';
import { MODEL_FLAGS, loadOptionsOf, type ModelFlags } from '../shared/flags/model.js';
import { mappingOptionsOf } from '../shared/machine.js';
import type { Output } from '../shared/output.js';
import { withProgress } from '../shared/progress.js';

type InputFlags = ModelFlags & MappingFlags & { readonly input: string };

/** A folder that happens to share a built-in model's name hides the model only if it holds a program. */
function storedProgram(flags: InputFlags): DeviceProgram | undefined {
  const { input } = flags;
  if (!isFolder(input) || (builtInNamed(input) && !isProgramFolder(input))) return undefined;
  const [flag] = givenOf(flags, MODEL_FLAGS);
  if (flag && builtInNamed(input)) return undefined;
  const program = readProgram(input);
  if (!flag) return program;
  throw new InputError(`--${flag} cannot change ${input}, whose model is already bound to its card`, {
    hint: 'give the Verilog-A source in place of the folder',
  });
}

export function deviceOf(flags: InputFlags, output: Output): Device {
  return storedProgram(flags)?.device ?? loadDevice(flags.input, loadOptionsOf(flags, output.report));
}

/** A stored program runs as it is, unless a flag asks for another mapping of its graph. A clock changes no image. */
export async function programOf(flags: InputFlags, output: Output): Promise<DeviceProgram> {
  const options = mappingOptionsOf(flags);
  const stored = storedProgram(flags);
  const { clock, ...others } = flags;
  const [flag] = givenOf(others, MAPPING_FLAGS);
  if (stored && !flag)
    return { ...stored, machine: { ...stored.machine, clockMHz: clock ?? stored.machine.clockMHz } };
  if (stored) {
    const message = `--${flag} is given, so the graph in ${flags.input} is mapped afresh and its machine is not used`;
    output.report({ severity: 'note', message });
  }
  const program = await withProgress(output, 'Compiling', (onProgress) => {
    const device = stored?.device ?? loadDevice(flags.input, loadOptionsOf(flags, output.report));
    return compileDevice(device, { ...options, onStep: (step) => onProgress(1, 2, step) });
  });
  noteDeeperMemories(options.machine, program.machine.array, output);
  return program;
}

/** Only a description of version 1 lets a memory outgrow its depth. */
function noteDeeperMemories(
  given: MachineDescription | undefined,
  array: VliwArray,
  { report }: Output,
): void {
  const keys = (['instructionWords', 'operandWords', 'flagWords', 'resultWords'] as const).filter((key) =>
    [array[key]].flat().some((words, pe) => words > (depthAt(given?.array?.[key], pe) ?? Infinity)),
  );
  if (keys.length === 0) return;
  const raised = new Intl.ListFormat('en-GB').format(keys.map((key) => `array.${key}`));
  const message = `the machine description is of version 1, so the program may have deeper memories than it gives, and needs more ${raised}; in version ${MACHINE_VERSION} depths are limits`;
  report({ severity: 'note', message });
}
