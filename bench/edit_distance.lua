local N = 6000
-- Byte work on strings: the edit distance between N pairs of 60-letter DNA reads.

local seed = 5

local function read()
  local text = ""
  for _ = 1, 60 do
    seed = seed * 48271 % 2147483647
    local base = seed % 4 + 1
    text = text .. string.sub("ACGT", base, base)
  end
  return text
end

local row = {}

local function distance(first, second)
  local a, b = { first:byte(1, -1) }, { second:byte(1, -1) }
  for j = 0, #b do row[j + 1] = j end
  for i = 1, #a do
    local diagonal = row[1]
    row[1] = i
    for j = 1, #b do
      local best = diagonal
      if a[i] ~= b[j] then best = best + 1 end
      if row[j] + 1 < best then best = row[j] + 1 end
      if row[j + 1] + 1 < best then best = row[j + 1] + 1 end
      diagonal = row[j + 1]
      row[j + 1] = best
    end
  end
  return row[#b + 1]
end

local total = 0
for _ = 1, N do
  local first = read()
  total = total + distance(first, read())
end
print(string.format("distance %d", total))
