local N = 250000
-- Library calls on strings: format N rows of a report, take each apart, tidy its fields and join them again.

local metals = { "iron", "copper wire", "tin", "white gold" }

local seed, letters, copper = 29, 0, 0
for row = 1, N do
  seed = seed * 48271 % 2147483647
  local line = string.format("%6d; %-12s;%9.3f; run %d", row, metals[seed % 4 + 1], seed % 100000 / 8, seed % 50)
  local fields = {}
  for field in line:gmatch("[^;]+") do fields[#fields + 1] = field end
  for i = 1, #fields do
    fields[i] = fields[i]:match("^%s*(.-)%s*$"):gsub(" ", "_")
  end
  fields[2] = fields[2]:upper()
  if fields[2] == "COPPER_WIRE" then copper = copper + 1 end
  letters = letters + #table.concat(fields, ",")
end
print(string.format("letters %d\ncopper %d", letters, copper))
