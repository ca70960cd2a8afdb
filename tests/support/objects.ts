import { expect } from 'bun:test';
import { buffer } from 'node:stream/consumers';

let buckets = 0;

export const md5 = (bytes) => new Bun.CryptoHasher('md5').update(bytes).digest('hex');

export const inByteOrder = (texts) =>
  texts.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));

export const refused = (call, code) => expect(call).rejects.toMatchObject({ code });

/** The object services, for one actor and one bucket. */
export function objectsIn({ app }, actor, bucket) {
  const at = (key) => ({ bucket, key });
  const list = (query = {}) => app.objects.list(actor, bucket, query);
  return {
    bucket,
    at,
    list,
    put: (key, body = key, more = {}) =>
      app.objects.put(actor, at(key), { body: [Buffer.from(body)], ...more }),
    open: (key) => app.objects.open(actor, at(key)),
    bytes: async (key, range) => buffer((await app.objects.open(actor, at(key))).read(range)),
    text: async (key) => String(await buffer((await app.objects.open(actor, at(key))).read())),
    copy: (from, to, more = {}) =>
      app.objects.copy(actor, at(to), { ...more, source: { ...at(from), ...more.source } }),
    delete: (key, conditions) => app.objects.delete(actor, at(key), conditions),
    keys: async (query) => (await list(query)).objects.map(({ key }) => key),
  };
}

/** A new bucket of the admin's, in which files can be public. */
export async function newObjectBucket(service, rules = {}, admin = service.admin) {
  const name = `bucket-${++buckets}`;
  const created = await admin.create('/api/buckets', { name, isPublic: null, ...rules });
  return {
    ...objectsIn(service, admin.actor, name),
    created,
    files: async (more = '') => (await admin.get(`/api/assets?bucket=${name}&limit=200${more}`)).items,
  };
}
