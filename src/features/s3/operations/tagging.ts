import type { ObjectTag } from '../../objects/index.ts';
import { childrenNamed, requireChild, type XmlElement } from '../protocol/xml.ts';
import { type Call, NO_CONTENT, type Reply, readXml } from './call.ts';

export function parseTagging(document: XmlElement): ObjectTag[] {
  return childrenNamed(requireChild(document, 'TagSet'), 'Tag').map((tag) => ({
    key: requireChild(tag, 'Key').text,
    value: requireChild(tag, 'Value').text,
  }));
}

export async function getObjectTagging({ actor, bucket, key, services }: Call): Promise<Reply> {
  const { tags } = await services.objects.open(actor, { bucket, key });
  const sorted = tags.toSorted((left, right) => (left.key < right.key ? -1 : 1));
  return { xml: ['Tagging', { TagSet: { Tag: sorted.map((tag) => ({ Key: tag.key, Value: tag.value })) } }] };
}

export async function putObjectTagging(call: Call): Promise<Reply> {
  const { actor, bucket, key, services } = call;
  await services.objects.setTags(actor, { bucket, key }, parseTagging(await readXml(call, 'Tagging')));
  return {};
}

export async function deleteObjectTagging({ actor, bucket, key, services }: Call): Promise<Reply> {
  await services.objects.setTags(actor, { bucket, key }, []);
  return NO_CONTENT;
}
