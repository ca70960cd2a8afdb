import type { Plan, PlanRules } from '../api.ts';
import type { Connection } from '../connection.ts';
import { encodePath, unwrapItems } from '../paths.ts';

export class Plans {
  constructor(private readonly api: Connection) {}

  list(): Promise<Plan[]> {
    return unwrapItems(this.api.call('GET', '/api/plans'));
  }

  get(name: string): Promise<Plan> {
    return this.api.call('GET', encodePath`/api/plans/${name}`);
  }

  create(fields: { name: string } & Partial<PlanRules>): Promise<Plan> {
    return this.api.call('POST', '/api/plans', fields);
  }

  update(name: string, changes: Partial<PlanRules>): Promise<Plan> {
    return this.api.call('PATCH', encodePath`/api/plans/${name}`, changes);
  }

  delete(name: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/plans/${name}`);
  }
}
