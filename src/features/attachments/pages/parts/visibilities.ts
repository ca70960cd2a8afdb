import type { TagVisibility } from '../../../../client/records.ts';

export const VISIBILITIES: Record<TagVisibility, string> = {
  public: 'public',
  private: 'private',
  never_public: 'never public',
  unchanged: 'as the file already is',
};
