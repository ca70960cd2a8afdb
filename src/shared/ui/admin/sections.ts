export interface Section {
  href: string;
  label: string;
}

/** The settings that everyone has. */
export const OWN_SECTIONS: Section[] = [
  { href: '/profile', label: 'Your account' },
  { href: '/keys', label: 'API keys' },
];

export const ADMIN_SECTIONS: Section[] = [
  { href: '/admin/people', label: 'People' },
  { href: '/admin/plans', label: 'Plans' },
  { href: '/admin/buckets', label: 'Buckets' },
  { href: '/admin/presets', label: 'Image presets' },
  { href: '/tags', label: 'Attachment rules' },
  { href: '/admin/apps', label: 'Apps' },
  { href: '/admin/webhooks', label: 'Webhooks' },
  { href: '/admin/protection', label: 'Protection' },
  { href: '/admin/audit', label: 'Audit log' },
  { href: '/status', label: 'Status' },
];
