local N = 6000000
-- pcall in a loop: calibrate N readings, one in a hundred of which is refused with an error.

local function calibrate(reading)
  if reading >= 990 then error(100) end
  return reading * 1.5 + 2
end

local seed, total, refused = 3, 0.0, 0
for _ = 1, N do
  seed = seed * 48271 % 2147483647
  local passed, value = pcall(calibrate, seed % 1000)
  if passed then total = total + value else refused = refused + 1 end
end
print(string.format("total %d\nrefused %d", math.floor(total), refused))
