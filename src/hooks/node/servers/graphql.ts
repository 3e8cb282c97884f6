// GraphQL. Servers such as Apollo and Mercurius run an operation with graphql-js, and Yoga with a fork of its executor.
import { type Callable, field, replaceExport } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { currentScope } from '../scope.js';
import { asUnit, type UnitKind } from '../units.js';

interface Definition {
  readonly kind: string;
  readonly name?: { value: string };
  readonly selectionSet?: { selections: readonly Definition[] };
}

const PART = 'GraphQL';

const operation: UnitKind<{ errors?: readonly unknown[]; initialResult?: { errors?: readonly unknown[] } }> = {
  kind: 'graphql',
  name(args) {
    // A resolver that delegates to another schema for each of its rows is one loop, and not many operations.
    if (currentScope().unit?.kind === 'graphql') return undefined;
    // Version 15 also takes its arguments one by one.
    const document = field(args[0], 'document') ?? args[1];
    const wanted = field(args[0], 'operationName') ?? args[5];
    const found = (field(document, 'definitions') as readonly Definition[] | undefined)?.find(
      ({ kind, name }) => kind === 'OperationDefinition' && (!wanted || name?.value === wanted),
    );
    return (found?.name ?? found?.selectionSet?.selections[0]?.name)?.value;
  },
  hasFailed: (result) => Boolean((result.initialResult ?? result).errors?.length),
};

function watchExecutor(module: LoadedModule): void {
  for (const name of ['execute', 'experimentalExecuteIncrementally']) {
    replaceExport<Callable>(module, name, (execute) => asUnit(PART, operation, execute));
  }
}

export const graphql: Library = {
  name: PART,
  modules: [
    ...modulesOf('graphql', '>=15 <18', { 'execution/execute': watchExecutor }),
    ...modulesOf('@graphql-tools/executor', '>=1 <5', { '(cjs|esm)/execution/execute': watchExecutor }),
  ],
};
