import type { Model } from '../executions/models.js';

const MAX_MODELS = 20_000;

/** The classes that hooks have read from running ORMs. */
export class Mappings {
  private readonly models = new Map<string, { readonly orm: string; readonly model: Model }>();

  learn(orm: string, tables: readonly Model[]): void {
    for (const model of tables) {
      const key = `${orm} ${model.name} ${model.table}`;
      if (this.models.size < MAX_MODELS || this.models.has(key)) this.models.set(key, { orm, model });
    }
  }
}
