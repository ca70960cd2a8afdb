/** What one block of a file's metadata says, before it is cleaned and cut to the limits. */
export interface Description {
  title?: string;
  keywords?: string[];
  caption?: string;
  creator?: string;
  copyright?: string;
  takenAt?: string;
  camera?: string;
}
