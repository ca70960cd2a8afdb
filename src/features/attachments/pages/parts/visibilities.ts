import type { TagVisibility } from '../../../assets/schemas.ts';

export const VISIBILITIES: Record<TagVisibility, string> = {
  public: 'public',
  private: 'private',
  never_public: 'never public',
  unchanged: 'as the file already is',
};
