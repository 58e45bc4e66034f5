local N = 100000
-- Growing arrays: push each Collatz chain up to N onto a stack, pop it off again, and list the records.

local stack, records, check, longest = {}, {}, 0, 0

for start = 1, N do
  local n = start
  while n ~= 1 do
    stack[#stack + 1] = n
    if n % 2 == 0 then n = math.floor(n / 2) else n = 3 * n + 1 end
  end
  if #stack > longest then
    longest = #stack
    records[#records + 1] = { start = start, length = longest }
  end
  while #stack > 0 do
    check = (check * 3 + stack[#stack]) % 1000003
    stack[#stack] = nil
  end
end

print(string.format("check %d\nrecords %d, the last at %d", check, #records, records[#records].start))
