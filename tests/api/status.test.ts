import { expect, test } from 'bun:test';
import { download, problem } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('the status', (stack) => {
  const service = useService(stack);

  test('and the metrics are for admins only', async () => {
    const member = await service.person({ role: 'member' });
    for (const call of [
      ['GET', '/metrics'],
      ['GET', '/api/status'],
      ['POST', `/api/jobs/${crypto.randomUUID()}/retry`],
    ]) {
      await problem(service.stranger.send(...call), 401, 'unauthenticated');
      await problem(member.send(...call), 403, 'admin_only');
    }
  });

  test('counts requests and bytes, and has every metric that the alert rules name', async () => {
    await download((await service.admin.upload('a', Buffer.alloc(5000))).url);
    // A request is counted when its answer has closed, which can be after the client has it.
    const text = await eventually(async () => {
      const scraped = await (await service.admin.send('GET', '/metrics')).text();
      expect(scraped).toContain('stowage_sent_bytes_total{route="files"} 5000\n');
      return scraped;
    });
    expect(text).toContain('stowage_http_requests_total{route="uploads",method="POST",status="201"} 1\n');
    expect(text).toMatch(/stowage_received_bytes_total\{route="uploads"\} 5\d{3}\n/);
    const [resident, heap] = ['resident_memory', 'heap'].map((name) =>
      Number(new RegExp(`^stowage_process_${name}_bytes (.*)$`, 'm').exec(text)[1]),
    );
    expect(heap).toBeWithin(2 ** 20, resident);
    const { groups } = Bun.YAML.parse(await Bun.file('docs/alerts.yml').text());
    const named = groups.flatMap(({ rules }) =>
      rules.flatMap(({ expr }) => expr.match(/stowage_\w+/g) ?? []),
    );
    expect(named.length).toBeGreaterThan(5);
    for (const name of named) expect(text).toMatch(new RegExp(`^${name}[{ ]`, 'm'));
  });

  test("shows the organisation's own storage and what deduplication saves", async () => {
    const admin = await service.person();
    for (const content of ['1234', '1234', '1234', '12']) await admin.upload('a', content);
    expect((await admin.get('/api/status')).usage).toMatchObject([
      { files: 4, fileBytes: 14, distinctBytes: 6, storedBytes: 6 },
    ]);
  });
});
