// The only ACLs are "private" and "public-read", which stand for a file's visibility.
import type { Owner } from '../../objects/index.ts';
import { notImplemented, S3Error } from '../protocol/errors.ts';
import { readCannedAcl } from '../protocol/headers.ts';
import { readDocument } from '../protocol/payload.ts';
import {
  childrenNamed,
  findChild,
  parseXml,
  requireChild,
  type XmlContent,
  type XmlElement,
} from '../protocol/xml.ts';
import { type Call, ownerElement, type Reply } from './call.ts';

const ALL_USERS = 'http://acs.amazonaws.com/groups/global/AllUsers';

function grantElement(type: string, grantee: XmlContent, permission: string): XmlContent {
  const attributes = { '@xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance', '@xsi:type': type };
  return { Grantee: { ...attributes, ...grantee }, Permission: permission };
}

function policyReply(owner: Owner, isPublic: boolean): Reply {
  const grants = [
    isPublic ? grantElement('Group', { URI: ALL_USERS }, 'READ') : undefined,
    grantElement('CanonicalUser', ownerElement(owner), 'FULL_CONTROL'),
  ];
  return {
    xml: ['AccessControlPolicy', { Owner: ownerElement(owner), AccessControlList: { Grant: grants } }],
  };
}

/** Whether a list of grants means "public-read". One that means neither canned ACL is refused. */
function grantsPublicRead(policy: XmlElement, owner: Owner): boolean {
  let isPublic = false;
  for (const grant of childrenNamed(requireChild(policy, 'AccessControlList'), 'Grant')) {
    const grantee = (name: string): string | undefined => findChild(findChild(grant, 'Grantee'), name)?.text;
    const permission = requireChild(grant, 'Permission').text;
    if (grantee('URI') === ALL_USERS && permission === 'READ') isPublic = true;
    else if (grantee('ID') !== owner.id || permission !== 'FULL_CONTROL')
      throw notImplemented('other grants than those of the ACLs private and public-read');
  }
  return isPublic;
}

export async function getObjectAcl({ actor, bucket, key, services }: Call): Promise<Reply> {
  const { owner, isPublic } = await services.objects.open(actor, { bucket, key });
  return policyReply(owner, isPublic);
}

/** Whether a request to set an ACL means "public-read". It has either a canned ACL or a list of grants. */
async function readAcl(call: Call, findOwner: () => Promise<Owner>): Promise<boolean> {
  const canned = readCannedAcl(call.headers);
  const document = await readDocument(call);
  const hasPolicy = document.length > 0;
  if (canned === undefined ? !hasPolicy : hasPolicy)
    throw new S3Error('InvalidRequest', 'Send either the header x-amz-acl or an AccessControlPolicy.');
  return canned ?? grantsPublicRead(await parseXml(document, 'AccessControlPolicy'), await findOwner());
}

export async function putObjectAcl(call: Call): Promise<Reply> {
  const { actor, bucket, key, services } = call;
  const isPublic = await readAcl(
    call,
    async () => (await services.objects.open(actor, { bucket, key })).owner,
  );
  await services.objects.setVisibility(actor, { bucket, key }, isPublic);
  return {};
}

/** A public bucket is shown as "public-read", the ACL with which CreateBucket makes one. */
export async function getBucketAcl({ actor, bucket, services }: Call): Promise<Reply> {
  const { isPublic } = await services.objectBuckets.get(actor, bucket);
  return policyReply({ id: actor.userId, name: actor.name }, isPublic === true);
}

export async function putBucketAcl(call: Call): Promise<Reply> {
  const { actor, bucket, services } = call;
  const isPublic = await readAcl(call, async () => ({ id: actor.userId, name: actor.name }));
  await services.objectBuckets.setVisibility(actor, bucket, isPublic);
  return {};
}
