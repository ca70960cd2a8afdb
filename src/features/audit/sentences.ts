import type { AuditEvent } from './schemas.ts';

type Described = Pick<AuditEvent, 'action' | 'details' | 'target'>;

/** What each action means, as it follows the name of whoever did it. `%` stands for the target. */
export const PHRASES: Record<string, string> = {
  'app.created': 'added the app %',
  'app.deleted': 'deleted the app %',
  'app.rotated': 'gave the app % a new secret',
  'app.updated': 'changed the app %',
  'asset.created': 'uploaded %',
  'asset.deleted': 'deleted % for good',
  'asset.quarantined': 'put % in quarantine',
  'asset.replaced': 'replaced % with a new version',
  'asset.restored': 'restored % from the trash',
  'asset.shared': 'made a share link for %',
  'asset.signed': 'made a temporary link to %',
  'asset.trashed': 'moved % to the trash',
  'asset.unshared': 'revoked a share link for %',
  'asset.updated': 'changed %',
  'bucket.created': 'added the bucket %',
  'bucket.deleted': 'deleted the bucket %',
  'bucket.unpublished': 'made the bucket % private',
  'bucket.updated': 'changed the rules of the bucket %',
  'folder.moved': 'moved a folder to %',
  'folder.trashed': 'moved the folder % to the trash',
  'invitation.created': 'invited %',
  'invitation.deleted': 'withdrew the invitation for %',
  'key.created': 'made the key %',
  'key.deleted': 'revoked the key %',
  'plan.created': 'added the plan %',
  'plan.deleted': 'removed or reset the plan %',
  'plan.updated': 'changed the plan %',
  'preset.deleted': 'deleted the image preset %',
  'preset.saved': 'saved the image preset %',
  'product.created': 'added the product %',
  'product.deleted': 'deleted the product %',
  'product.updated': 'changed the product %',
  'share.created': 'made a share link for %',
  'share.revoked': 'revoked a share link for %',
  'tag.updated': 'changed the attachment rule %',
  'urls.withdrawn': 'stopped serving the files of % at their paths',
  'user.created': 'added an account for %',
  'user.deleted': 'removed the account of %',
  'user.password_changed': 'changed the password of %',
  'user.reset_requested': 'made a password reset link for %',
  'user.updated': 'changed the account of %',
  'webhook.created': 'added a webhook to %',
  'webhook.deleted': 'deleted the webhook to %',
  'webhook.updated': 'changed the webhook to %',
};

/** The log's filter, by the first word of an action. */
export const TOPICS: Record<string, string> = {
  asset: 'Files',
  folder: 'Folders',
  product: 'Products',
  share: 'Links to folders and selections',
  user: 'People',
  invitation: 'Invitations',
  bucket: 'Buckets',
  plan: 'Plans',
  preset: 'Image presets',
  tag: 'Attachment rules',
  key: 'Keys',
  app: 'Apps',
  webhook: 'Webhooks',
};

const FIELD_NAMES: Record<string, string> = {
  path: 'name or folder',
  isPublic: 'visibility',
  isLocked: 'lock',
  alt: 'alt text',
  customMetadata: 'custom details',
  focalPoint: 'focal point',
  ownerId: 'owner',
  edit: 'crop or rotation',
};

function describeFileChange({ changed, isPublic }: AuditEvent['details']): string | undefined {
  if (!Array.isArray(changed) || changed.length === 0) return undefined;
  if (String(changed) === 'isPublic') return `made % ${isPublic ? 'public' : 'private'}`;
  if (String(changed) === 'path') return 'moved or renamed a file to %';
  const names = changed.map((field) => FIELD_NAMES[field] ?? String(field));
  return `changed the ${new Intl.ListFormat('en-GB').format(names)} of %`;
}

function describeAccountChange({ isLocked, role, name, plan }: AuditEvent['details']): string | undefined {
  if (isLocked !== undefined) return `${isLocked ? 'locked' : 'unlocked'} the account of %`;
  if (role) return `set the role of % to ${role}${plan ? `, on the plan ${plan}` : ''}`;
  if (plan) return `put % on the plan ${plan}`;
  return name ? `changed the name of % to ${name}` : undefined;
}

function findPhrase({ action, details, target }: Described): string {
  const specific =
    (action === 'invitation.created' && !target.includes('@') && 'made an invitation for a new %') ||
    (action === 'asset.updated' && describeFileChange(details)) ||
    (action === 'user.updated' && describeAccountChange(details));
  const [subject, verb = 'changed'] = action.split('.');
  return specific || (PHRASES[action] ?? `${verb.replaceAll('_', ' ')} the ${subject} %`);
}

/** The words before and after the target, in a sentence that begins with the actor's name. */
export function describeEvent(event: Described): {
  before: string;
  after: string;
} {
  const phrase = findPhrase(event);
  const at = phrase.indexOf('%');
  const { previousPath, finding, isShared } = event.details;
  const remarks = [
    isShared && ' It is shared with the team.',
    previousPath && ` It was ${previousPath}.`,
    finding && ` The scanner found ${finding}.`,
  ];
  return {
    before: phrase.slice(0, at),
    after: `${phrase.slice(at + 1)}.${remarks.filter(Boolean).join('')}`,
  };
}
