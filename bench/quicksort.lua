local N = 1000000
-- Recursion that shares an array: quicksort of N pseudo-random numbers.

local function quicksort(data, low, high)
  if low >= high then return end
  local pivot = data[math.floor((low + high) / 2)]
  local i, j = low, high
  while i <= j do
    while data[i] < pivot do i = i + 1 end
    while data[j] > pivot do j = j - 1 end
    if i <= j then
      data[i], data[j] = data[j], data[i]
      i, j = i + 1, j - 1
    end
  end
  quicksort(data, low, j)
  quicksort(data, i, high)
end

local numbers, seed, check = {}, 7, 0
for k = 1, N do
  seed = seed * 48271 % 2147483647
  numbers[k] = seed % 1000000
end

quicksort(numbers, 1, N)
for k = 1, N do check = (check * 31 + numbers[k]) % 1000000007 end
print(string.format("check %d", check))
