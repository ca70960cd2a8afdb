// What a route's own schemas cannot say: its purpose, its answer, and any input that it reads as a stream.

export interface Operation {
  summary: string;
  /** A name in shapes.json, a list of those as `Name[]`, or a media type. Without one, the answer is 204. */
  answer?: string;
  status?: number;
  /** It takes a file: a form with the field `file`, or a raw body. */
  takesFile?: boolean;
  /** The name in shapes.json of a JSON body that the route reads itself. */
  body?: string;
  /** The name in shapes.json of a query that the route reads itself, or its parameters' names. */
  query?: string | string[];
  /** Who may call it, unless that is anyone with credentials. */
  access?: 'open' | 'session' | 'admin';
}

type Row = [summary: string, answer?: string, more?: Omit<Operation, 'summary' | 'answer'>];

const created = { status: 201 };
const admin = { access: 'admin' } as const;
const adminCreated = { ...admin, ...created };
const BYTES = 'application/octet-stream';
const LIST = '/api/attachments/:objectType/:objectId';

const GROUPS: Record<string, Record<string, Row>> = {
  Uploads: {
    'POST /api/uploads': ['Upload a file', 'Asset', { ...created, takesFile: true, query: 'UploadOptions' }],
    'GET /api/uploads/limits': ['What may be uploaded now', 'UploadTarget'],
    'POST /api/uploads/presign': ['Begin a direct upload', 'Presigned'],
    'PUT /api/uploads/:key/parts/:number': [
      'Send a part to a presigned URL',
      '',
      { status: 200, access: 'open', body: BYTES, query: ['expires', 'signature'] },
    ],
    'GET /api/uploads/:key/parts': ['List the parts that arrived', 'ArrivedParts'],
    'POST /api/uploads/:key/urls': ['Get fresh presigned URLs', 'Presigned'],
    'POST /api/uploads/complete': [
      'Complete a direct upload: 200 on a repeat, 202 while a long one runs',
      'Asset',
      created,
    ],
    'DELETE /api/uploads/:key': ['Abort a direct upload'],
    'POST /api/uploads/tus': ['Begin an upload by tus 1.0', '', { ...created, query: 'UploadOptions' }],
    'HEAD /api/uploads/tus/:key': [
      "Get a tus upload's offset, and its Asset-Id once it is whole",
      '',
      { status: 200 },
    ],
    'PATCH /api/uploads/tus/:key': [
      'Add bytes to a tus upload',
      '',
      { body: 'application/offset+octet-stream' },
    ],
    'DELETE /api/uploads/tus/:key': ['Abort a tus upload'],
  },
  Assets: {
    'GET /api/assets': ['List and search files', 'Asset[]', { query: 'AssetQuery' }],
    'GET /api/files/stat': ['Find a file by its path', 'Asset', { query: ['bucket', 'path'] }],
    'GET /api/assets/:id': ['Get a file', 'Asset', { query: ['trashed'] }],
    'PATCH /api/assets/:id': ["Change a file's description, path or visibility", 'Asset'],
    'DELETE /api/assets/:id': ['Move a file to the trash, or purge it', '', { query: ['permanent'] }],
    'POST /api/assets/:id/restore': ['Restore a file from the trash', 'Asset'],
    'POST /api/assets/:id/move': ['Move or rename a file', 'Asset'],
    'POST /api/assets/:id/copy': ['Copy a file', 'Asset', created],
    'POST /api/assets/:id/lock': ['Lock a file against change', 'Asset'],
    'POST /api/assets/:id/unlock': ['Unlock a file', 'Asset'],
    'GET /api/assets/:id/uses': ['List the records that use a file', 'AssetUse[]'],
    'POST /api/assets/bulk': ['Change many files', 'BulkResult'],
    'POST /api/assets/zip': ['Download many files', 'application/zip'],
    'DELETE /api/trash': ['Empty the trash'],
    'GET /api/quarantine': ['List the files in quarantine', 'Asset[]'],
    'POST /api/assets/:id/scan': ['Scan a file for viruses again', 'Asset', admin],
  },
  Content: {
    'GET /api/assets/:id/content': ['Read the original', '*/*'],
    'PUT /api/assets/:id/content': ['Replace the content', 'Asset', { takesFile: true }],
    'POST /api/assets/:id/append': ['Add bytes at the end', 'Asset', { takesFile: true }],
    'POST /api/assets/:id/prepend': ['Add bytes at the start', 'Asset', { takesFile: true }],
    'GET /api/assets/:id/versions': ['List earlier versions', 'Version[]'],
    'POST /api/assets/:id/versions/:version/restore': ['Restore an earlier version', 'Asset'],
  },
  Links: {
    'POST /api/assets/:id/sign': ['Sign a URL, with any transform', 'SignedUrl'],
    'POST /api/assets/:id/favicons': ['Get a favicon set', 'Favicons', created],
    'GET /api/assets/:id/shares': ['List share links', 'Share[]'],
    'POST /api/assets/:id/shares': ['Make a share link', 'Share', created],
    'DELETE /api/assets/:id/shares/:shareId': ['Revoke a share link'],
  },
  Folders: {
    'GET /api/folders': [
      'List the folders in a folder',
      'Folder[]',
      { query: ['bucket', 'path', 'limit', 'cursor'] },
    ],
    'POST /api/folders': ['Make a folder', 'Folder', created],
    'POST /api/folders/move': ['Move or rename a folder', 'Folder'],
    'DELETE /api/folders': ["Move a folder's files to the trash", '', { query: ['bucket', 'path'] }],
    'POST /api/folders/restore': ['Undo the deletion of a folder', 'Folder'],
  },
  Products: {
    'GET /api/products': ['List and search products', 'Product[]'],
    'POST /api/products': ['Add a product', 'Product', created],
    'POST /api/products/match': ["Match photos' names to SKUs", 'PhotoMatch[]'],
    'GET /api/products/:id': ['Get a product', 'Product'],
    'PATCH /api/products/:id': ['Change a product', 'Product'],
    'DELETE /api/products/:id': ['Delete a product'],
    'POST /api/products/:id/images': [
      'Add an image',
      'ProductImage',
      { ...created, takesFile: true, body: 'ImageChoice' },
    ],
    'PUT /api/products/:id/images/order': ['Reorder the images', 'ProductImage[]'],
    'PATCH /api/products/:id/images/:imageId': [
      "Change an image's file or alt text",
      'ProductImage',
      { takesFile: true, body: 'ImageChoice' },
    ],
    'DELETE /api/products/:id/images/:imageId': ['Remove an image'],
  },
  Attachments: {
    [`GET ${LIST}/:tag`]: ["List a record's files under a tag", 'Asset[]'],
    [`PUT ${LIST}/:tag`]: ['Replace them', 'Asset[]'],
    [`POST ${LIST}/:tag`]: ['Add to them', 'Asset[]'],
    [`DELETE ${LIST}/:tag`]: ['Remove some or all of them'],
    [`GET ${LIST}`]: ["List all of a record's files, by tag", 'TaggedFiles[]'],
    [`DELETE ${LIST}`]: ["Remove all of a record's files"],
    'GET /api/attachment-tags': ['List the tags', 'Tag[]'],
    'PUT /api/attachment-tags/:name': ['Add or change a tag', 'Tag', admin],
    'DELETE /api/attachment-tags/:name': ['Remove a tag, or reset a shipped one', '', admin],
  },
  Packages: {
    'GET /api/packages': ['List document packages', 'PackageSummary[]'],
    'POST /api/packages': ['Add a package', 'DocumentPackage', created],
    'GET /api/packages/:id': ['Get a package', 'DocumentPackage'],
    'PATCH /api/packages/:id': ['Rename a package', 'DocumentPackage'],
    'DELETE /api/packages/:id': ['Delete a package'],
    'POST /api/packages/:id/requirements': ['Add a requirement', 'Requirement', created],
    'PATCH /api/packages/:id/requirements/:part': ['Rename a requirement', 'Requirement'],
    'DELETE /api/packages/:id/requirements/:part': ['Remove a requirement'],
    'POST /api/packages/:id/documents': [
      'Add a document',
      'PackageDocument',
      { ...created, takesFile: true, body: 'DocumentChoice' },
    ],
    'PATCH /api/packages/:id/documents/:part': ['Assign a document to a requirement', 'PackageDocument'],
    'DELETE /api/packages/:id/documents/:part': ['Remove a document'],
    'POST /api/packages/:id/archives': ['Make a ZIP archive of a package', 'Asset', created],
  },
  Buckets: {
    'GET /api/buckets': ['List buckets', 'Bucket[]'],
    'POST /api/buckets': ['Add a bucket', 'Bucket', adminCreated],
    'GET /api/buckets/:name': ['Get a bucket', 'Bucket'],
    'PATCH /api/buckets/:name': ["Change a bucket's rules", 'Bucket', admin],
    'DELETE /api/buckets/:name': ['Delete an empty bucket', '', admin],
  },
  Credentials: {
    'GET /api/keys': ['List your API keys', 'ApiKey[]', { access: 'session' }],
    'POST /api/keys': ['Make an API key', 'NewApiKey', { ...created, access: 'session' }],
    'DELETE /api/keys/:id': ['Revoke an API key', '', { access: 'session' }],
    'GET /api/apps': ['List apps', 'App[]', admin],
    'POST /api/apps': ['Add an app', 'NewApp', adminCreated],
    'GET /api/apps/:id': ['Get an app', 'App', admin],
    'PATCH /api/apps/:id': ["Change an app's scopes, buckets or plan", 'App', admin],
    'POST /api/apps/:id/secret': ['Give an app a new secret', 'NewApp', admin],
    'DELETE /api/apps/:id': ['Delete an app', '', admin],
    'POST /oauth/token': [
      "Trade an app's client id and secret for a token",
      'OAuthToken',
      { access: 'open', body: 'OAuthRequest' },
    ],
    'POST /api/tokens': ["Make a token for one of an app's end users", 'UserToken', created],
  },
  People: {
    'GET /api/users': ['List accounts', 'User[]', admin],
    'GET /api/users/:id': ['Get an account, by its id or email address', 'User', admin],
    'PATCH /api/users/:id': ["Change an account's role, plan or lock", 'User', admin],
    'DELETE /api/users/:id': ['Remove an account and its files', '', admin],
    'POST /api/users/:id/password-reset': ['Make a link that sets a new password', 'SignedUrl', adminCreated],
    'GET /api/invitations': ['List open invitations', 'Invitation[]', admin],
    'POST /api/invitations': ['Make a link to join', 'NewInvitation', adminCreated],
    'DELETE /api/invitations/:id': ['Withdraw an invitation', '', admin],
  },
  Plans: {
    'GET /api/usage': ['Your plan, and how much of it is used', 'AccountUsage'],
    'GET /api/plans': ['List plans', 'Plan[]', admin],
    'POST /api/plans': ['Add a plan', 'Plan', adminCreated],
    'GET /api/plans/:name': ['Get a plan', 'Plan', admin],
    'PATCH /api/plans/:name': ['Change a plan', 'Plan', admin],
    'DELETE /api/plans/:name': ['Remove a plan, or reset a shipped one', '', admin],
  },
  Events: {
    'GET /api/webhooks': ['List webhooks', 'Webhook[]', admin],
    'POST /api/webhooks': ['Add a webhook', 'NewWebhook', adminCreated],
    'GET /api/webhooks/:id': ['Get a webhook', 'Webhook', admin],
    'PATCH /api/webhooks/:id': ['Change a webhook', 'Webhook', admin],
    'DELETE /api/webhooks/:id': ['Delete a webhook', '', admin],
    'GET /api/webhooks/:id/deliveries': ["List a webhook's deliveries", 'WebhookDelivery[]', admin],
    'POST /api/webhooks/:id/deliveries/:deliveryId/retry': ['Send a delivery again', '', admin],
    'GET /api/audit': ['Read the audit log', 'AuditEvent[]', admin],
  },
  Operations: {
    'GET /health': ['Whether the service is ready', 'application/json', { access: 'open' }],
    'GET /metrics': ['Prometheus metrics, for an operator', 'text/plain', admin],
    'GET /api/status': [
      'Storage and, for an operator, the last check and failed jobs',
      'StatusReport',
      admin,
    ],
    'POST /api/jobs/:id/retry': ['Run a failed job again, as an operator', '', admin],
    'GET /api/storage/driver': ["The organisation's store", 'StoreInfo'],
  },
};

/** By method and path, in the order in which they are shown. */
export const OPERATIONS = new Map(
  Object.entries(GROUPS).flatMap(([group, rows]) =>
    Object.entries(rows).map(([route, [summary, answer, more]]): [string, Operation & { group: string }] => [
      route,
      { group, summary, answer, ...more },
    ]),
  ),
);
