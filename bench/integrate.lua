local N = 3000000
-- Maths built-ins, and functions as arguments: Simpson's rule with N intervals on three functions.

local sin, cos, log, abs, sqrt, atan = math.sin, math.cos, math.log, math.abs, math.sqrt, math.atan

local function simpson(f, from, to)
  local h = (to - from) / N
  local sum = f(from) + f(to)
  for i = 1, N - 1 do sum = sum + (2 + 2 * (i % 2)) * f(from + i * h) end
  return sum * h / 3
end

local function wave(x) return sin(x) * cos(3 * x) + 1 end
local function slope(x) return log(1 + abs(x)) end
local function bell(x) return 1 / sqrt(1 + x * x) + atan(x) end

local area = simpson(wave, 0.0, 10.0) + simpson(slope, -4.0, 6.0) + simpson(bell, 0.0, 5.0)
print(string.format("area %d", math.floor(1e6 * area)))
