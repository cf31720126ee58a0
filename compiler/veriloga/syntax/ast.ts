/**
 * The syntax tree of a preprocessed Verilog-A source. Names are not resolved here: `V(a,b)`, `exp(x)`,
 * `ddt(q)` and a model's own function are all calls.
 */
import type { Place } from '../../support/diagnostics.js';

interface Located {
  readonly place: Place;
}

export interface Name extends Located {
  readonly name: string;
}

/** One entry of `(* name = value, ... *)`. */
export interface Attribute extends Name {
  readonly value: Expression | undefined;
}

interface Declared extends Name {
  readonly attributes: readonly Attribute[];
}

export interface SourceUnit {
  readonly file: string;
  readonly natures: readonly Nature[];
  readonly disciplines: readonly Discipline[];
  readonly modules: readonly Module[];
}

export interface Nature extends Name {
  readonly kind: 'nature';
  /** `nature A : B`, or `nature A : electrical.flow`, where `side` is set and the name is a discipline. */
  readonly parent: (Name & { readonly side: 'potential' | 'flow' | undefined }) | undefined;
  /** The access function, such as `V`; absent where it is inherited. */
  readonly access: string | undefined;
  /** Every `name = value;` of the body, `access` included. */
  readonly attributes: readonly Attribute[];
}

export interface Discipline extends Name {
  readonly kind: 'discipline';
  readonly potential: Name | undefined;
  readonly flow: Name | undefined;
  readonly domain: 'continuous' | 'discrete' | undefined;
  /** Overrides such as `potential.abstol = 1u;`, under their dotted names. */
  readonly attributes: readonly Attribute[];
}

export interface Module extends Declared {
  readonly kind: 'module';
  readonly ports: readonly Name[];
  /** In source order, one item for each declared name: `real a, b;` gives two. */
  readonly items: readonly ModuleItem[];
  /** The names that it passes to `$param_given`, as written. */
  readonly testedForGiven: readonly string[];
}

export type ModuleItem =
  | PortDeclaration
  | NetDeclaration
  | GroundDeclaration
  | BranchDeclaration
  | ParameterDeclaration
  | AliasDeclaration
  | VariableDeclaration
  | FunctionDeclaration
  | AnalogBlock;

export type Direction = 'input' | 'output' | 'inout';
export type ValueType = 'real' | 'integer' | 'string';

/** `inout d;`. The form `inout electrical d;` gives a net declaration as well. */
export interface PortDeclaration extends Declared {
  readonly kind: 'port';
  readonly direction: Direction;
}

/** `electrical d;` */
export interface NetDeclaration extends Declared {
  readonly kind: 'net';
  readonly discipline: Name;
}

/** `ground gnd;`. The form `ground electrical gnd;` gives a net declaration as well. */
export interface GroundDeclaration extends Declared {
  readonly kind: 'ground';
}

/** `branch (a, b) name;`, `branch (a) name;` or, with `throughPort`, `branch (<a>) name;`. */
export interface BranchDeclaration extends Declared {
  readonly kind: 'branch';
  readonly positive: Name;
  readonly negative: Name | undefined;
  readonly throughPort: boolean;
}

export interface ParameterDeclaration extends Declared {
  readonly kind: 'parameter';
  /** `localparam`: a user cannot set it. */
  readonly local: boolean;
  /** Absent where the default's type decides. */
  readonly type: ValueType | undefined;
  readonly value: Expression;
  readonly constraints: readonly Constraint[];
}

export type Constraint = IntervalConstraint | ValuesConstraint;

/** `from [0:inf)` or `exclude (1:2]`. The word `inf` is a real literal of value Infinity. */
export interface IntervalConstraint extends Located {
  readonly kind: 'interval';
  readonly mode: 'from' | 'exclude';
  readonly low: Expression;
  readonly high: Expression;
  readonly includesLow: boolean;
  readonly includesHigh: boolean;
}

/** `exclude 0`, or a list such as `from '{"npn", "pnp"}`. */
export interface ValuesConstraint extends Located {
  readonly kind: 'values';
  readonly mode: 'from' | 'exclude';
  readonly values: readonly Expression[];
}

/** `aliasparam name = target;`. The target may be a system parameter such as `$mfactor`. */
export interface AliasDeclaration extends Declared {
  readonly kind: 'alias';
  readonly target: Name;
}

/** A `genvar` is given as an integer. */
export interface VariableDeclaration extends Declared {
  readonly kind: 'variable';
  readonly type: ValueType;
  readonly initial: Expression | undefined;
}

export type LocalDeclaration = VariableDeclaration | ParameterDeclaration;

export interface FunctionArgument extends Name {
  readonly direction: Direction;
}

export interface FunctionDeclaration extends Declared {
  readonly kind: 'function';
  /** `real` where none is written. */
  readonly type: ValueType;
  /** In call order. Their types are among `declarations`; an argument with none there is real. */
  readonly arguments: readonly FunctionArgument[];
  readonly declarations: readonly LocalDeclaration[];
  readonly body: Statement;
}

export interface AnalogBlock extends Located {
  readonly kind: 'analog';
  /** `analog initial`. */
  readonly initial: boolean;
  readonly body: Statement;
}

export type Statement =
  | Block
  | Assignment
  | Contribution
  | IfStatement
  | CaseStatement
  | ForStatement
  | WhileStatement
  | RepeatStatement
  | EventStatement
  | TaskStatement;

/** `begin ... end`. A lone `;` is an empty block. */
export interface Block extends Located {
  readonly kind: 'block';
  readonly name: string | undefined;
  readonly declarations: readonly LocalDeclaration[];
  readonly statements: readonly Statement[];
}

export interface Assignment extends Located {
  readonly kind: 'assignment';
  readonly target: Identifier;
  readonly value: Expression;
}

/** `I(a, b) <+ value;` */
export interface Contribution extends Located {
  readonly kind: 'contribution';
  readonly target: Call;
  readonly value: Expression;
}

/** A whole `if ... else if ... else` chain, flat, so that a long one needs no recursion. */
export interface IfStatement extends Located {
  readonly kind: 'if';
  /** At least one; the first whose condition holds is taken. */
  readonly arms: readonly IfArm[];
  readonly otherwise: Statement | undefined;
}

export interface IfArm extends Located {
  readonly condition: Expression;
  readonly body: Statement;
}

export interface CaseStatement extends Located {
  readonly kind: 'case';
  readonly subject: Expression;
  readonly arms: readonly CaseArm[];
  /** The `default` arm, wherever it was written. */
  readonly otherwise: Statement | undefined;
}

export interface CaseArm extends Located {
  readonly labels: readonly Expression[];
  readonly body: Statement;
}

export interface ForStatement extends Located {
  readonly kind: 'for';
  readonly start: Assignment;
  readonly condition: Expression;
  readonly step: Assignment;
  readonly body: Statement;
}

export interface WhileStatement extends Located {
  readonly kind: 'while';
  readonly condition: Expression;
  readonly body: Statement;
}

export interface RepeatStatement extends Located {
  readonly kind: 'repeat';
  readonly count: Expression;
  readonly body: Statement;
}

/** `@(initial_step or cross(x, 1)) body` */
export interface EventStatement extends Located {
  readonly kind: 'event';
  readonly events: readonly EventTrigger[];
  readonly body: Statement;
}

export interface EventTrigger extends Name {
  readonly arguments: readonly Expression[];
}

/** `$strobe("x");` or `$finish;`. The name keeps its `$`. */
export interface TaskStatement extends Name {
  readonly kind: 'task';
  readonly arguments: readonly Expression[];
}

export type Expression =
  | IntegerLiteral
  | RealLiteral
  | StringLiteral
  | Identifier
  | Call
  | SystemCall
  | PortReference
  | Unary
  | Binary
  | Conditional;

/** Fits 32 bits, signed. A longer string of digits is given as a real. */
export interface IntegerLiteral extends Located {
  readonly kind: 'integer';
  readonly value: number;
}

export interface RealLiteral extends Located {
  readonly kind: 'real';
  readonly value: number;
}

/** The value has its escapes decoded. */
export interface StringLiteral extends Located {
  readonly kind: 'string';
  readonly value: string;
}

export interface Identifier extends Name {
  readonly kind: 'identifier';
}

/** A built-in function, an analog operator, an access function or a function of the model. */
export interface Call extends Name {
  readonly kind: 'call';
  readonly arguments: readonly Expression[];
}

/** `$temperature` or `$simparam("gmin", 0)`. The name keeps its `$`. */
export interface SystemCall extends Name {
  readonly kind: 'systemCall';
  readonly arguments: readonly Expression[];
}

/** The `<p>` of `I(<p>)`; it occurs only as the argument of a call. */
export interface PortReference extends Name {
  readonly kind: 'portReference';
}

export type UnaryOperator = '+' | '-' | '!' | '~';

export interface Unary extends Located {
  readonly kind: 'unary';
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}

/** `~^` is given as `^~`, and `<<<` as `<<`. */
// prettier-ignore
export type BinaryOperator =
  | '**' | '*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '>>>' | '<' | '<=' | '>' | '>='
  | '==' | '!=' | '&' | '^' | '^~' | '|' | '&&' | '||';

/** Its place is the operator's. The parser bounds the depth of every tree, so a walk may recurse. */
export interface Binary extends Located {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional extends Located {
  readonly kind: 'conditional';
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}
