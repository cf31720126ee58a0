/** An area model beside Yosys, on the machines that it was calibrated on and on others. */
import { RESOURCES } from '../../compiler/area/area.js';
import type { Cells } from '../../compiler/area/cells.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import type { Row, Table } from '../harness/suite.js';

type Machines = Readonly<Record<string, MachineDescription>>;

export function besideYosys(model: Cells, yosys: Cells): Row {
  const columns = RESOURCES.filter((key) => key !== 'ultraRams' || model[key] + yosys[key] > 0).flatMap(
    (key) => [
      [key, yosys[key]],
      [`${key} model/Yosys`, model[key] === yosys[key] ? 1 : model[key] / yosys[key]],
    ],
  );
  return Object.fromEntries(columns) as Row;
}

export async function compareAreas(
  compare: (name: string, machine: MachineDescription) => Promise<Row>,
  calibration: Machines,
  validation: Machines,
): Promise<Table[]> {
  const compareAll = async (machines: Machines): Promise<Row[]> => {
    const rows: Row[] = [];
    for (const [name, machine] of Object.entries(machines)) rows.push(await compare(name, machine));
    return rows;
  };
  return [
    {
      title: 'Synthesized cells, and the modelled over them: machines that the model was calibrated on',
      rows: await compareAll(calibration),
    },
    { title: 'The same for other machines', rows: await compareAll(validation) },
  ];
}
