local N = 40000
-- Whole ranges: N times, slide a window of readings along and take its mean, its extremes and at times its median.

local width = 1000
local window, sorted = {}, {}
for i = 1, width do window[i] = 500.0 end

local seed, level, spread, medians = 23, 0.0, 0.0, 0.0
for pass = 1, N do
  seed = seed * 48271 % 2147483647
  for i = 1, width - 1 do window[i] = window[i + 1] end
  window[width] = seed % 8000 / 8
  local sum, least, greatest = 0.0, window[1], window[1]
  for i = 1, width do
    local reading = window[i]
    sum = sum + reading
    if reading < least then least = reading end
    if reading > greatest then greatest = reading end
  end
  level = level + sum / width
  spread = spread + greatest - least
  if pass % 50 == 0 then
    for i = 1, width do sorted[i] = window[i] end
    table.sort(sorted)
    medians = medians + sorted[width / 2]
  end
end
print(string.format("level %.0f\nspread %.3f\nmedians %.3f", level, spread, medians))
