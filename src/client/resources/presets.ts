import type { Page } from '../../shared/api/page.ts';
import type { Preset, Transform } from '../api.ts';
import type { Connection } from '../connection.ts';

export class Presets {
  constructor(private readonly api: Connection) {}

  async list(): Promise<Preset[]> {
    return (await this.api.call<Page<Preset>>('GET', '/api/presets')).items;
  }

  get(name: string): Promise<Preset> {
    return this.api.call('GET', `/api/presets/${encodeURIComponent(name)}`);
  }

  /** Creates a preset, or replaces the one with this name. */
  save(name: string, transform: Transform): Promise<Preset> {
    return this.api.call('PUT', `/api/presets/${encodeURIComponent(name)}`, { transform });
  }

  delete(name: string): Promise<void> {
    return this.api.call('DELETE', `/api/presets/${encodeURIComponent(name)}`);
  }
}
