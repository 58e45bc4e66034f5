local N = 900
-- Two-dimensional arrays: N Jacobi sweeps of heat flow over a plate with one hot edge.

local width = 200

local function new_plate()
  local plate = {}
  for row = 1, width do
    plate[row] = {}
    for col = 1, width do plate[row][col] = row == 1 and 100.0 or 0.0 end
  end
  return plate
end

local function sweep(from, to)
  for row = 2, #from - 1 do
    for col = 2, #from[row] - 1 do
      to[row][col] = (from[row - 1][col] + from[row + 1][col] + from[row][col - 1] + from[row][col + 1]) / 4
    end
  end
end

local plate, next = new_plate(), new_plate()
for _ = 1, N / 2 do
  sweep(plate, next)
  sweep(next, plate)
end

local heat = 0.0
for i = 1, width do
  for j = 1, width do heat = heat + plate[i][j] end
end
print(string.format("heat %d", math.floor(heat * 1000)))
