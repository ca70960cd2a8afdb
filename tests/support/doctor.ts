import { diagnose } from '../../src/features/doctor/service.ts';

/** Runs doctor in this process. `problems` has the status of each warning and failure, by subject and check. */
export async function doctor(env, areas, options) {
  const findings = await diagnose(env, { areas, ...options });
  const label = ({ area, subject, check }) => `${subject ?? area} ${check}`;
  const withStatus = (...statuses) => findings.filter(({ status }) => statuses.includes(status));
  return {
    findings,
    problems: Object.fromEntries(
      withStatus('warning', 'failure').map((found) => [label(found), found.status]),
    ),
    passed: withStatus('ok').map(label),
    find: (wanted) => findings.find((finding) => label(finding) === wanted),
  };
}
