-- See load.ts. The arguments are the folder with the requests, and the number of passes.
local ffi = require("ffi")
ffi.cdef("typedef struct { long seconds, nanoseconds; } moment; int clock_gettime(int, moment *);")

local requests, expected, open, threads = {}, {}, {}, {}
local filler, total, sent, started, kind
wrong, responses = 0, 0

local function now()
  local time = ffi.new("moment")
  ffi.C.clock_gettime(1, time)
  return tonumber(time.seconds) + tonumber(time.nanoseconds) / 1e9
end

local function read(path)
  local file = assert(io.open(path, "rb"))
  local bytes = file:read("*a")
  file:close()
  return bytes
end

local function report(count, seconds, failures)
  io.stderr:write(string.format('{"responses":%d,"seconds":%f,"wrong":%d}', count, seconds, failures))
end

function setup(thread) table.insert(threads, thread) end

function init(args)
  filler = read(args[1] .. "/filler")
  for line in io.lines(args[1] .. "/requests") do
    local path, number, file, etag = line:match("(.-)\t(.-)\t(.-)\t(.*)")
    kind = number ~= "" and "number" or file ~= "" and "file" or "etag"
    wrk.headers["If-None-Match"] = kind == "etag" and etag or nil
    table.insert(requests, wrk.format("GET", path))
    table.insert(expected, kind == "number" and tonumber(number) or kind == "file" and read(file) or etag)
  end
  total, sent = #requests * tonumber(args[2]), -1
  math.randomseed(now() * 1000)
end

function request()
  -- wrk makes one request only to check it, and never sends that.
  sent = sent + 1
  if sent == 0 then return requests[1] end
  started = started or now()
  local index = total > 0 and (sent - 1) % #requests + 1 or math.random(#requests)
  open[expected[index]] = (open[expected[index]] or 0) + 1
  return requests[index]
end

local function identify(status, headers, body)
  if kind == "etag" then return status == 304 and (headers["etag"] or headers["ETag"]) end
  if status ~= 200 then return false end
  if kind == "file" then return body end
  return #body == #filler + 8 and body:find(filler, 9, true) and tonumber(body:sub(1, 8))
end

function response(status, headers, body)
  local id = identify(status, headers, body)
  if id and (open[id] or 0) > 0 then open[id] = open[id] - 1 else wrong = wrong + 1 end
  responses = responses + 1
  if responses == total then
    report(responses, now() - started, wrong)
    os.exit(0)
  end
end

function done(summary)
  local errors = summary.errors
  local failures = threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout
  report(summary.requests, summary.duration / 1e6, failures)
end
