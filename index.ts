/** The library. What is exported here keeps working in later releases, so each name is listed by hand. */

export {
  CheckFailure,
  InputError,
  type Diagnostic,
  type Place,
  type Reporter,
} from './compiler/support/diagnostics.js';

// Device models.
export { builtInModels, loadDevice, type LoadOptions } from './compiler/models/index.js';
export type { Device } from './compiler/veriloga/device.js';
export { evaluateOperatingPoint, type OperatingPointReport } from './simulator/device/index.js';
export { runQa, type QaOptions, type QaReport } from './simulator/qa/index.js';

// Graphs, and running them on this host.
export { countOperations, type Graph, type OperationCounts } from './compiler/graph/graph.js';
export { parseGraph, printGraph } from './compiler/graph/text.js';
export { compileKernel, type Kernel } from './simulator/kernel/index.js';

// Machines and programs.
export { readMachineDescription, type MachineDescription } from './compiler/machine/description.js';
export { loadPart } from './compiler/machine/part-file.js';
export { PARTS, type Dram, type Part } from './compiler/machine/parts.js';
export {
  compileDevice,
  reportProgram,
  type DeviceProgram,
  type ProgramReport,
} from './compiler/program/device-program.js';
export { emitDevice, emitProgram, type EmitForm } from './compiler/program/emit.js';
export { readProgram, writeProgram } from './compiler/program/folder.js';
export type { MappingOptions } from './compiler/array/options.js';
export type { Scheduler } from './compiler/machine/limits.js';

// Emulation and export.
export { emulateDevice, type Emulation, type EmulationOptions } from './emulator/array/emulate-device.js';
export type { CpuBaseline, NativeBaseline } from './simulator/native/baseline.js';
export type { BaselineOptions } from './simulator/native/options.js';
export { exportRtl, type RtlOptions } from './rtl/export/model.js';
export { type RtlReport } from './rtl/export/check.js';
export { timeModule, type TimingOptions, type TimingReport } from './rtl/tools/timing.js';

// Sweeps over any machine parameter, on worker threads and in shards.
export { sweepKeys } from './explore/sweep/axes.js';
export type { SweepInput } from './explore/sweep/flow.js';
export { mergeShards } from './explore/sweep/merge.js';
export type {
  FailedPoint,
  MatrixSweepPoint,
  SweepAxis,
  SweepOf,
  SweepPoint,
  SweepResult,
} from './explore/sweep/result.js';
export { sweepGrid, sweepShard, type GridSweepOptions } from './explore/sweep/run.js';
export { readShards, writeShard } from './explore/sweep/shard-files.js';
export type { ShardNumber, SweepShard } from './explore/sweep/shard.js';
export {
  sweepDeck,
  sweepDevice,
  sweepMatrix,
  type DeckSweep,
  type DeckSweepOptions,
  type MatrixSweep,
  type MatrixSweepOptions,
  type Sweep,
  type SweepOptions,
} from './explore/sweep/sizes.js';

// Figures of merit, and a deck's control on another processor.
export { figuresOfMerit, type Merit, type MeritOptions, type MeritRun } from './emulator/merit/merit.js';
export {
  controllerAlternatives,
  type AlternativeOptions,
  type ControllerAlternatives,
} from './emulator/merit/alternatives.js';

// Sparse matrices: files, analysis, and solving on this host.
export { readMatrix, readVector, writeVector, type MatrixFile } from './compiler/sparse/formats/index.js';
export {
  GraphTooLargeError,
  SingularMatrixError,
  analyze,
  backwardError,
  estimateCondition,
  findEntry,
  matrixFromTriplets,
  type AnalysisOptions,
  type FactorPlan,
  type LuPlan,
  type SparseMatrix,
} from './compiler/sparse/index.js';
export {
  createLoopSolver,
  createSolver,
  type RefactorOutcome,
  type Solver,
  type SolverOptions,
} from './simulator/solver/index.js';

// Matrices on the mesh.
export { emitMatrixProgram } from './compiler/program/matrix-emit.js';
export { readMatrixProgram, writeMatrixProgram } from './compiler/program/matrix-folder.js';
export {
  compileMatrix,
  reportMatrixProgram,
  type MatrixOptions,
  type MatrixProgram,
  type MatrixReport,
} from './compiler/program/matrix-program.js';
export {
  emulateMatrix,
  type MatrixEmulation,
  type MatrixEmulationOptions,
} from './emulator/mesh/emulate-matrix.js';
export { exportMatrixRtl, type MatrixRtlOptions } from './rtl/export/matrix.js';

// Tuning a machine to a part.
export type { ArraySpace } from './explore/tune/array-space.js';
export {
  tuneDeck,
  type DeckSpace,
  type DeckTuneOptions,
  type DeckTunePoint,
  type DeckTuning,
} from './explore/tune/deck/index.js';
export {
  tuneMatrix,
  type MatrixTuneOptions,
  type MatrixTunePoint,
  type MatrixTuning,
} from './explore/tune/matrix.js';
export type { MeshSpace } from './explore/tune/mesh-space.js';
export {
  tuneModel,
  type ModelTuneOptions,
  type ModelTunePoint,
  type ModelTuning,
} from './explore/tune/model.js';
export type { TunePoint, TuneProgress, TuneResult } from './explore/tune/result.js';

// SPICE decks: reading, simulating, and where the waveforms go.
export {
  readDeck,
  type Analysis,
  type Deck,
  type DeckOptions,
  type Element,
} from './compiler/netlist/index.js';
export { simulateDeck, type SimulateOptions, type SimulationResult } from './simulator/deck/index.js';
export type { FourierRequest, Measure } from './compiler/netlist/measure.js';
export type { FourierSeries, Measurement, MeasureResults } from './simulator/measures/index.js';

// A deck on the whole chip.
export { compileDeck } from './simulator/deck/program/compile.js';
export {
  emulateDeck,
  reportCompiledDeck,
  type ChipReport,
  type DeckEmulation,
  type DeckEmulationOptions,
} from './emulator/chip/index.js';
export { type CompiledDeck } from './compiler/chip/solve-program.js';
export { emitCompiledDeck } from './compiler/program/deck-emit.js';
export { readDeckSources, type DeckSources } from './compiler/program/deck-sources.js';
export {
  compileDeckProgram,
  readStoredDeck,
  writeDeckProgram,
  type DeckProgram,
  type StoredDeck,
} from './simulator/deck/program/folder.js';
export { storedChipOptions } from './simulator/deck/program/stored-chip.js';
export { exportDeckRtl, type DeckRtlOptions, type DeckRtlReport } from './rtl/export/deck.js';
export type { ChipBus, DramBus } from './rtl/driver/bus.js';
export { driveDeck, type DriveOptions, type DriveResult } from './rtl/driver/drive.js';
export {
  combineSinks,
  openCsv,
  openRawfile,
  printTables,
  recordPlots,
  type Plot,
  type WaveformFiles,
  type WaveformSink,
} from './simulator/waveforms/index.js';

// HTML reports and Perfetto traces.
export { traceDevice } from './emulator/trace/array-events.js';
export { traceDeck, type DeckTraceOptions } from './emulator/trace/chip-events.js';
export { traceMatrix } from './emulator/trace/mesh-events.js';
export type { Trace, TraceOptions } from './emulator/trace/perfetto.js';
export { thinWaveforms, type ThinnedWaveforms } from './simulator/waveforms/thin.js';
export {
  renderDeckReport,
  renderMatrixReport,
  renderModelReport,
  renderSweepReport,
  renderTuningReport,
  type DeckResults,
} from './explore/report/index.js';
