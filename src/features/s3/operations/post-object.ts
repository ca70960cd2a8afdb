// PostObject: an upload from an HTML form, whose signature is among its fields.
import type { Actor } from '../../_core/auth/index.ts';
import { MAX_KEY_BYTES } from '../../objects/index.ts';
import { readForm } from '../../uploads/index.ts';
import { invalidArgument, S3Error } from '../protocol/errors.ts';
import { readAttributes, refuseUnsupportedHeaders } from '../protocol/headers.ts';
import { readPayload } from '../protocol/payload.ts';
import { checkPostPolicy, enforceSizeRange, parsePostPolicy } from '../protocol/post-policy.ts';
import { toHeaderValue, uriEncode } from '../protocol/request.ts';
import { parseXml } from '../protocol/xml.ts';
import { readFormSignature, type Signature } from '../signatures/index.ts';
import { type Call, objectUrl, type Reply } from './call.ts';
import { writeHeaders } from './put-object.ts';
import { parseTagging } from './tagging.ts';

export interface FormCall extends Pick<Call, 'bucket' | 'headers' | 'services' | 'endpoint'> {
  body: ReadableStream<Uint8Array>;
  authenticate(signature: Signature): Promise<{ actor: Actor }>;
}

/** The fields as the headers of a PUT would have them. Those that describe a request's framing are left out. */
function toHeaders(fields: Map<string, string>): Map<string, string> {
  return new Map(
    [...fields]
      .filter(([name]) => !/^(content-length|x-amz-content-sha256|x-amz-trailer)$/.test(name))
      .map(([name, value]) => [name === 'acl' ? 'x-amz-acl' : name, toHeaderValue(value)]),
  );
}

/** The key's length is checked before the file's name is put in, which could otherwise make it enormous. */
function readKey(fields: Map<string, string>, filename: string): string {
  const template = fields.get('key') ?? '';
  if (template.length > MAX_KEY_BYTES)
    throw new S3Error('KeyTooLongError', `A key can have ${MAX_KEY_BYTES} bytes.`);
  const name = filename.replace(/^.*[/\\]/s, '');
  const key = template.replace(/\$\{filename\}/g, () => name);
  if (!key) throw invalidArgument('key', 'The form needs the field "key" before its file.');
  return key;
}

function successReply(call: FormCall, fields: Map<string, string>, written: Record<string, string>): Reply {
  const { bucket, endpoint } = call;
  const [key = '', etag = ''] = [fields.get('key'), written.etag];
  const redirect = URL.parse(fields.get('success_action_redirect') ?? fields.get('redirect') ?? '');
  if (redirect && /^https?:$/.test(redirect.protocol)) {
    const added = `bucket=${uriEncode(bucket)}&key=${uriEncode(key)}&etag=${uriEncode(etag)}`;
    redirect.search = redirect.search ? `${redirect.search}&${added}` : added;
    return { status: 303, headers: { ...written, location: redirect.href } };
  }
  const location = objectUrl({ endpoint, bucket, key });
  const headers = { ...written, location };
  const status = fields.get('success_action_status');
  if (status !== '201') return { status: status === '200' ? 200 : 204, headers };
  return {
    status: 201,
    headers,
    xml: ['PostResponse', { Location: location, Bucket: bucket, Key: key, ETag: etag }],
  };
}

export async function postObject(call: FormCall): Promise<Reply> {
  const { bucket, body, endpoint, services } = call;
  const contentType = call.headers.get('content-type') ?? '';
  if (!/^multipart\/form-data/i.test(contentType))
    throw new S3Error('PreconditionFailed', 'A POST to a bucket must be multipart/form-data.');
  const request = new Request(endpoint, { method: 'POST', headers: { 'content-type': contentType }, body });
  const form = await readForm(request, { endsAtFile: true });
  const fields = new Map([...form.fields].map(([name, value]) => [name.toLowerCase(), value]));
  const key = readKey(fields, form.filename);
  fields.set('key', key).set('bucket', bucket);

  const { actor } = await call.authenticate(readFormSignature(fields));
  const policy = parsePostPolicy(fields.get('policy') ?? '');
  checkPostPolicy(policy, fields);
  const headers = toHeaders(fields);
  refuseUnsupportedHeaders(headers);
  const tagging = fields.get('tagging');
  const input = {
    ...readAttributes(headers),
    ...(tagging && { tags: parseTagging(await parseXml(Buffer.from(tagging), 'Tagging')) }),
    ...readPayload({ headers, body: enforceSizeRange(form.body, policy.size) }),
  };
  return successReply(call, fields, writeHeaders(await services.objects.put(actor, { bucket, key }, input)));
}
