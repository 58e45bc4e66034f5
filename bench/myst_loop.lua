-- Sums 3 * i + i / 7 over a counter.
local floor = math.floor
local sum = 0
for i = 0, 50000000 - 1 do
  sum = sum + i * 3 + floor(i / 7)
end
print(string.format("%.0f", sum))
