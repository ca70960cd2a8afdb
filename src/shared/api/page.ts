/** One page of a list. */
export interface Page<Item> {
  items: Item[];
  /** Pass this as `cursor` to get the next page. Null on the last page. */
  nextCursor: string | null;
}
