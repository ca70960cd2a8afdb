import { toAppError } from '../../_core/http/index.ts';
import type { DeleteConditions } from '../../objects/index.ts';
import { readDate } from '../protocol/headers.ts';
import { parseByteCount } from '../protocol/payload.ts';
import { toS3Error } from '../protocol/translate-error.ts';
import {
  childrenNamed,
  findChild,
  malformedXml,
  requireChild,
  type XmlContent,
  type XmlElement,
} from '../protocol/xml.ts';
import { type Call, MAX_PAGE_SIZE, NO_CONTENT, type Reply, readXml } from './call.ts';

interface Deletion extends DeleteConditions {
  key: string;
  versionId: string | undefined;
}

export async function deleteObject({ actor, bucket, key, headers, services }: Call): Promise<Reply> {
  const conditions = {
    ifMatch: headers.get('if-match'),
    ifSize: parseByteCount(headers, 'x-amz-if-match-size'),
    ifModifiedAt: readDate(headers, 'x-amz-if-match-last-modified-time'),
  };
  await services.objects.delete(actor, { bucket, key }, conditions);
  return NO_CONTENT;
}

function parseDeletion(element: XmlElement): Deletion {
  const text = (name: string): string | undefined => findChild(element, name)?.text.trim() || undefined;
  const [size, time] = [text('Size'), text('LastModifiedTime')];
  if ((size && !/^\d+$/.test(size)) || (time && Number.isNaN(Date.parse(time))))
    throw malformedXml('an Object has a Size or a LastModifiedTime that cannot be read');
  return {
    key: requireChild(element, 'Key').text,
    versionId: text('VersionId'),
    ifMatch: text('ETag'),
    ifSize: size ? Number(size) : undefined,
    ifModifiedAt: time ? new Date(time) : undefined,
  };
}

export async function deleteObjects(call: Call): Promise<Reply> {
  const { actor, bucket, log, services } = call;
  const document = await readXml(call, 'Delete');
  const elements = childrenNamed(document, 'Object');
  if (elements.length === 0 || elements.length > MAX_PAGE_SIZE)
    throw malformedXml(`it must list 1 to ${MAX_PAGE_SIZE} objects`);
  const all = elements.map(parseDeletion);
  const isCurrent = ({ versionId = 'null' }: Deletion): boolean => versionId === 'null';
  const wanted = all.filter(isCurrent);
  const errors: XmlContent[] = all
    .filter((deletion) => !isCurrent(deletion))
    .map(({ key, versionId }) => ({
      Key: key,
      VersionId: versionId,
      Code: 'NoSuchVersion',
      Message: 'Versioning is off, so the only version id is "null".',
    }));
  const deleted: XmlContent[] = [];
  call.keepAlive();
  const outcomes = await services.objects.deleteMany(actor, bucket, wanted);
  for (const [index, { key, error }] of outcomes.entries()) {
    const named = { Key: key, VersionId: wanted[index]?.versionId };
    const failure = error === undefined ? undefined : toS3Error(toAppError(error, log));
    if (failure) errors.push({ ...named, Code: failure.s3Code, Message: failure.message });
    else deleted.push(named);
  }
  const isQuiet = findChild(document, 'Quiet')?.text.trim().toLowerCase() === 'true';
  return { xml: ['DeleteResult', { Deleted: isQuiet ? [] : deleted, Error: errors }] };
}
