// Load from wrk, which leaves more of the machine to the server than a client in JavaScript would.
import { expect } from 'bun:test';
import { join } from 'node:path';
import { $ } from 'bun';
import { scratchFolder } from '../support/stacks.ts';

let runs = 0;

const REPORT = `
local threads = {}
function setup(thread) table.insert(threads, thread) end
wrong = 0
function done(summary, latency)
  local errors = summary.errors
  io.stderr:write(string.format('{"answers":%d,"seconds":%f,"wrong":%d,"p99":%f}', summary.requests, summary.duration / 1e6,
    threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout, latency:percentile(99) / 1e3))
end`;

async function wrk(url, script, { clients, seconds }, headers = {}) {
  const path = join(scratchFolder(), 'script.lua');
  await Bun.write(path, `${REPORT}\n${script}`);
  const flags = Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
  const { stderr } =
    await $`wrk -t1 -c${clients} -d${seconds}s --timeout 30s ${flags} -s ${path} ${url}`.quiet();
  const report = JSON.parse(String(stderr));
  expect(report.wrong).toBe(0);
  return { ...report, rate: report.answers / report.seconds };
}

/** Every answer must be 200, with the bytes of the file at `expected`. */
export function fetchAgainAndAgain(url, expected, load) {
  const script = `local expected = io.open(${JSON.stringify(expected)}, "rb"):read("*a")
function response(status, headers, body) if status ~= 200 or body ~= expected then wrong = wrong + 1 end end`;
  return wrk(url, script, load);
}

/** As tus clients do by default: one request creates an upload, and a second sends its bytes. */
export async function tusAgainAndAgain(url, size, load) {
  const script = `local filler, created = io.open("/dev/urandom", "rb"):read(${size}), {}
local function headers(name, value) return { ["Tus-Resumable"] = "1.0.0", ["Host"] = wrk.headers["Host"], [name] = value } end
function request()
  local path = table.remove(created)
  if not path then return wrk.format("POST", nil, headers("Upload-Length", "${size}"), "") end
  local patch = headers("Upload-Offset", "0")
  patch["Content-Type"] = "application/offset+octet-stream"
  return wrk.format("PATCH", path, patch, filler)
end
function response(status, headers)
  if status == 201 then table.insert(created, (headers["Location"] or headers["location"]):match("/files/.*"))
  elseif status ~= 204 or (headers["Upload-Offset"] or headers["upload-offset"]) ~= "${size}" then wrong = wrong + 1 end
end`;
  return (await wrk(url, script, load)).rate / 2;
}

/** Each body is different, and `ID` in the URL is a new name each time. `accepted` is a Lua condition on the answer. */
export function postAgainAndAgain(url, { size, headers, accepted }, load) {
  const { pathname, search } = new URL(url);
  const script = `local filler, count = io.open("/dev/urandom", "rb"):read(${size}), 0
function request()
  count = count + 1
  local id = string.format("${++runs}-%d", count)
  return wrk.format("POST", (("${pathname}${search}"):gsub("ID", id)), nil, id .. " " .. filler:sub(#id + 2))
end
function response(status, headers, body) if status ~= 201 or not (${accepted}) then wrong = wrong + 1 end end`;
  return wrk(url, script, load, headers);
}
