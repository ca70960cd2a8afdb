export const ADMIN_SECTIONS = [
  { href: '/admin/people', label: 'People' },
  { href: '/admin/plans', label: 'Plans' },
  { href: '/admin/buckets', label: 'Buckets' },
  { href: '/admin/apps', label: 'Apps' },
  { href: '/admin/webhooks', label: 'Webhooks' },
  { href: '/tags', label: 'Tags' },
  { href: '/admin/protection', label: 'Protection' },
  { href: '/admin/audit', label: 'Audit log' },
  { href: '/status', label: 'Status' },
];
