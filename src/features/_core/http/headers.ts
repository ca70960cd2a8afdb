// Request headers that several routes declare.
import { Type as t } from '@sinclair/typebox';

export const idempotencyHeader = {
  'idempotency-key': t.Optional(
    t.String({ description: "A repeated request with the same key gets the first one's result." }),
  ),
};

export const preconditionHeaders = {
  'if-match': t.Optional(
    t.String({ description: "Proceed only if the file's ETag, its SHA-256 in quotes, is one of these." }),
  ),
  'if-none-match': t.Optional(
    t.String({ description: 'Proceed only if it is none of these. `*` rules out any existing file.' }),
  ),
  'if-unmodified-since': t.Optional(
    t.String({ description: 'Proceed only if the content has not changed since this time.' }),
  ),
};
