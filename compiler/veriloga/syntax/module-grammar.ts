/** The top of the grammar: natures, disciplines, modules and what a module declares. */
import type { IToken } from 'chevrotain';
import type * as Ast from './ast.js';
import type { Token } from './lexer.js';
import { StatementGrammar } from './statement-grammar.js';
import * as T from './tokens.js';
import { refuseUnsupportedItem } from './unsupported.js';

type Attributes = readonly Ast.Attribute[];
type Items = Ast.ModuleItem[];
type DeclaredName = Ast.Name & { readonly attributes: Attributes };
type Writable<Node> = { -readonly [Key in keyof Node]: Node[Key] };

export class ModuleGrammar extends StatementGrammar {
  readonly sourceUnit = this.RULE('sourceUnit', (file: string): Ast.SourceUnit => {
    const natures: Ast.Nature[] = [];
    const disciplines: Ast.Discipline[] = [];
    const modules: Ast.Module[] = [];
    this.MANY(() => {
      const attributes = this.SUBRULE(this.attributes);
      this.OR<unknown>({
        ERR_MSG: "'module'",
        DEF: [
          { ALT: () => natures.push(this.SUBRULE(this.nature)) },
          { ALT: () => disciplines.push(this.SUBRULE(this.discipline)) },
          { ALT: () => modules.push(this.SUBRULE(this.module, { ARGS: [attributes] })) },
          { ALT: () => this.CONSUME(T.Semicolon) },
        ],
      });
    });
    this.ACTION(() => refuseUnsupportedItem(this.LA(1) as Token));
    return { file, natures, disciplines, modules };
  });

  private readonly nature = this.RULE('nature', (): Ast.Nature => {
    const keyword = this.CONSUME(T.Nature);
    const name = this.nameOf(this.CONSUME(T.Identifier));
    const parent = this.OPTION(() => {
      this.CONSUME(T.Colon);
      const parentName = this.nameOf(this.CONSUME2(T.Identifier));
      const side = this.OPTION2(() => {
        this.CONSUME(T.Dot);
        return this.oneOf(this.CONSUME3(T.Identifier), 'potential', 'flow');
      });
      return { ...parentName, side };
    });
    this.OPTION3(() => this.CONSUME(T.Semicolon));
    const attributes: Ast.Attribute[] = [];
    let access: string | undefined;
    this.MANY(() => {
      const key = this.CONSUME4(T.Identifier);
      const value = this.SUBRULE(this.initializer);
      this.CONSUME2(T.Semicolon);
      attributes.push({ ...this.nameOf(key), value });
      if (key.image !== 'access') return;
      if (value.kind === 'identifier') access = value.name;
      else this.refuse(key, "a nature's access function must be a name", 'Write, for example, access = V;');
    });
    this.CONSUME(T.Endnature, this.closing(keyword, T.Endnature, 'an attribute'));
    return { kind: 'nature', ...name, parent, access, attributes };
  });

  /** For words that are reserved in one place only. */
  private oneOf<const Word extends string>(token: IToken, ...words: Word[]): Word {
    const choices = words.map((word) => `'${word}'`).join(' or ');
    if (!words.includes(token.image as Word)) {
      this.refuse(token, `expected ${choices}, but found '${token.image}'`, 'Check the spelling.');
    }
    return token.image as Word;
  }

  private readonly discipline = this.RULE('discipline', (): Ast.Discipline => {
    const keyword = this.CONSUME(T.Discipline);
    const attributes: Ast.Attribute[] = [];
    const discipline: Writable<Ast.Discipline> = {
      kind: 'discipline',
      ...this.nameOf(this.CONSUME(T.Identifier)),
      potential: undefined,
      flow: undefined,
      domain: undefined,
      attributes,
    };
    this.OPTION(() => this.CONSUME(T.Semicolon));
    this.MANY(() => {
      const first = this.CONSUME2(T.Identifier);
      const key = this.oneOf(first, 'potential', 'flow', 'domain');
      const binding = (): void => {
        const value = this.CONSUME3(T.Identifier);
        if (discipline[key])
          this.refuse(first, `this discipline has a second '${key}'`, 'Remove one of them.');
        if (key === 'domain') discipline.domain = this.oneOf(value, 'continuous', 'discrete');
        else discipline[key] = this.nameOf(value);
      };
      const override = (): void => {
        this.CONSUME(T.Dot);
        const name = `${key}.${this.CONSUME4(T.Identifier).image}`;
        attributes.push({ name, value: this.SUBRULE(this.initializer), place: this.placeOf(first) });
      };
      this.OR({ ERR_MSG: 'a name', DEF: [{ ALT: binding }, { ALT: override }] });
      this.CONSUME2(T.Semicolon);
    });
    this.CONSUME(T.Enddiscipline, this.closing(keyword, T.Enddiscipline, "'potential' or 'flow'"));
    return discipline;
  });

  private readonly module = this.RULE('module', (leading: Attributes): Ast.Module => {
    const keyword = this.CONSUME(T.Module);
    const name = this.nameOf(this.CONSUME(T.Identifier));
    const items: Items[] = [];
    const testedForGiven = (this.testedForGiven = []);
    this.OPTION(() => items.push(this.SUBRULE(this.headerParameters)));
    const ports = this.OPTION2(() => this.SUBRULE(this.portList, { ARGS: [items] })) ?? [];
    const attributes = this.withTrailing(leading);
    this.CONSUME(T.Semicolon);
    this.MANY(() => items.push(this.SUBRULE(this.moduleItem)));
    this.ACTION(() => refuseUnsupportedItem(this.LA(1) as Token));
    this.CONSUME(T.Endmodule, this.closing(keyword, T.Endmodule, "a declaration, an 'analog' block"));
    return { kind: 'module', ...name, ports, items: items.flat(), attributes, testedForGiven };
  });

  /** `(a, b)`, or `(inout electrical a, b)`, which also adds to `items`. */
  private readonly portList = this.RULE('portList', (items: Items[]): Ast.Name[] => {
    const ports: Ast.Name[] = [];
    let declare: ((port: DeclaredName) => Items) | undefined;
    this.CONSUME(T.LeftParen);
    this.MANY_SEP({
      SEP: T.Comma,
      DEF: () => {
        const attributes = this.SUBRULE(this.attributes);
        declare = this.OPTION(() => this.SUBRULE(this.portHead)) ?? declare;
        const port = this.nameOf(this.CONSUME(T.Identifier));
        ports.push(port);
        this.ACTION(() => declare && items.push(declare({ ...port, attributes })));
      },
    });
    this.CONSUME(T.RightParen, { ERR_MSG: "',' or ')'" });
    return ports;
  });

  /** Reads `inout` or `inout electrical`, and returns what that declares of each port. */
  private readonly portHead = this.RULE('portHead', (): ((port: DeclaredName) => Items) => {
    const direction = this.CONSUME(T.Direction).image as Ast.Direction;
    const discipline = this.SUBRULE(this.optionalDiscipline);
    return (port) => [{ kind: 'port', ...port, direction }, ...netOf(port, discipline)];
  });

  private readonly optionalDiscipline = this.RULE('optionalDiscipline', (): Ast.Name | undefined =>
    this.OPTION({
      GATE: () => this.LA(2).tokenType === T.Identifier,
      DEF: () => this.nameOf(this.CONSUME(T.Identifier)),
    }),
  );

  private readonly moduleItem = this.RULE('moduleItem', (): Items => {
    const ARGS: [Attributes] = [this.SUBRULE(this.attributes)];
    return this.OR<Items>({
      ERR_MSG: 'a declaration',
      DEF: [
        { ALT: () => this.SUBRULE(this.localDeclaration, { ARGS }) },
        { ALT: () => this.SUBRULE(this.ports, { ARGS }) },
        { ALT: () => this.SUBRULE(this.nets, { ARGS }) },
        { ALT: () => this.SUBRULE(this.grounds, { ARGS }) },
        { ALT: () => this.SUBRULE(this.branches, { ARGS }) },
        { ALT: () => [this.SUBRULE(this.alias, { ARGS })] },
        { ALT: () => [this.SUBRULE(this.analogItem, { ARGS })] },
        { ALT: () => (this.CONSUME(T.Semicolon), []) },
      ],
    });
  });

  /** `a, b;` */
  private readonly declaredNames = this.RULE('declaredNames', (leading: Attributes): DeclaredName[] => {
    const names: DeclaredName[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: 'a name',
      DEF: () =>
        names.push({ ...this.nameOf(this.CONSUME(T.Identifier)), attributes: this.withTrailing(leading) }),
    });
    this.CONSUME(T.Semicolon);
    return names;
  });

  private declareEach(attributes: Attributes, declare: (name: DeclaredName) => Items): Items {
    const names = this.SUBRULE(this.declaredNames, { ARGS: [attributes] });
    return this.ACTION(() => names.flatMap(declare));
  }

  private readonly ports = this.RULE('ports', (attributes: Attributes): Items =>
    this.declareEach(attributes, this.SUBRULE(this.portHead)),
  );

  private readonly nets = this.RULE('nets', (attributes: Attributes): Items => {
    const first = this.CONSUME(T.Identifier);
    this.ACTION(() => refuseUnsupportedItem(first as Token, this.LA(1) as Token, this.LA(2) as Token));
    return this.declareEach(attributes, (net) => netOf(net, this.nameOf(first)));
  });

  private readonly grounds = this.RULE('grounds', (attributes: Attributes): Items => {
    this.CONSUME(T.Ground);
    const discipline = this.SUBRULE(this.optionalDiscipline);
    return this.declareEach(attributes, (net) => [...netOf(net, discipline), { kind: 'ground', ...net }]);
  });

  private readonly branches = this.RULE('branches', (attributes: Attributes): Items => {
    this.CONSUME(T.Branch);
    this.CONSUME(T.LeftParen);
    const ends = this.OR<Pick<Ast.BranchDeclaration, 'positive' | 'negative' | 'throughPort'>>({
      ERR_MSG: "a node's name",
      DEF: [
        {
          ALT: () => ({ positive: this.SUBRULE(this.portReference), negative: undefined, throughPort: true }),
        },
        {
          ALT: () => ({
            positive: this.nameOf(this.CONSUME(T.Identifier)),
            negative: this.OPTION(() => (this.CONSUME(T.Comma), this.nameOf(this.CONSUME2(T.Identifier)))),
            throughPort: false,
          }),
        },
      ],
    });
    this.CONSUME(T.RightParen);
    return this.declareEach(attributes, (branch) => [{ kind: 'branch', ...branch, ...ends }]);
  });

  private readonly alias = this.RULE('alias', (leading: Attributes): Ast.AliasDeclaration => {
    this.CONSUME(T.Aliasparam);
    const name = this.nameOf(this.CONSUME(T.Identifier));
    this.CONSUME(T.Equals);
    const target = this.OR({
      ERR_MSG: "a parameter's name",
      DEF: [{ ALT: () => this.CONSUME2(T.Identifier) }, { ALT: () => this.CONSUME(T.SystemName) }],
    });
    const attributes = this.withTrailing(leading);
    this.CONSUME(T.Semicolon);
    return { kind: 'alias', ...name, target: this.nameOf(target), attributes };
  });

  private readonly analogItem = this.RULE('analogItem', (attributes: Attributes): Ast.ModuleItem => {
    const place = this.placeOf(this.CONSUME(T.Analog));
    return this.OR<Ast.ModuleItem>({
      ERR_MSG: "a statement or 'function'",
      DEF: [
        { ALT: () => this.SUBRULE(this.analogFunction, { ARGS: [attributes] }) },
        {
          ALT: () => {
            const initial = this.OPTION(() => this.CONSUME(T.Initial)) !== undefined;
            return { kind: 'analog', initial, body: this.SUBRULE(this.statement), place };
          },
        },
      ],
    });
  });

  private readonly analogFunction = this.RULE(
    'analogFunction',
    (attributes: Attributes): Ast.FunctionDeclaration => {
      const keyword = this.CONSUME(T.Function);
      const type = this.OPTION(() => this.SUBRULE(this.valueType)) ?? 'real';
      const { name, place } = this.nameOf(this.CONSUME(T.Identifier));
      this.CONSUME(T.Semicolon);
      const formals: Ast.FunctionArgument[] = [];
      const locals: Ast.LocalDeclaration[][] = [];
      const statements: Ast.Statement[] = [];
      this.MANY(() => {
        const leading = this.SUBRULE(this.attributes);
        const declaration = (): number => {
          this.refuseAfterStatements(statements);
          return locals.push(
            this.OR2([
              { ALT: () => this.SUBRULE(this.functionArguments, { ARGS: [leading, formals] }) },
              { ALT: () => this.SUBRULE(this.localDeclaration, { ARGS: [leading] }) },
            ]),
          );
        };
        this.OR({
          ERR_MSG: 'a declaration or a statement',
          DEF: [{ ALT: declaration }, { ALT: () => statements.push(this.SUBRULE(this.bareStatement)) }],
        });
      });
      this.CONSUME(T.Endfunction, this.closing(keyword, T.Endfunction, 'a statement'));
      const body: Ast.Statement =
        statements.length === 1
          ? statements[0]
          : { kind: 'block', name: undefined, declarations: [], statements, place };
      return {
        kind: 'function',
        name,
        type,
        arguments: formals,
        declarations: locals.flat(),
        body,
        attributes,
        place,
      };
    },
  );

  /** Adds to `formals`; `input real x;` also declares the variables that it returns. */
  private readonly functionArguments = this.RULE(
    'functionArguments',
    (attributes: Attributes, formals: Ast.FunctionArgument[]): Ast.LocalDeclaration[] => {
      const direction = this.CONSUME(T.Direction).image as Ast.Direction;
      const type = this.OPTION(() => this.SUBRULE(this.valueType));
      const names = this.SUBRULE(this.declaredNames, { ARGS: [attributes] });
      return this.ACTION(() => {
        for (const { name, place } of names) formals.push({ name, direction, place });
        return type ? names.map((name) => ({ kind: 'variable', ...name, type, initial: undefined })) : [];
      });
    },
  );

  /** `checkGrammar` has Chevrotain look for ambiguities: a test does so, and start-up is spared the time. */
  constructor(checkGrammar = false) {
    super(checkGrammar);
    this.performSelfAnalysis();
  }
}

function netOf(net: DeclaredName, discipline: Ast.Name | undefined): Ast.NetDeclaration[] {
  return discipline ? [{ kind: 'net', ...net, discipline }] : [];
}
