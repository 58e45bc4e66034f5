local N = 150
-- A linked structure: N times, put 10,000 keys into a fresh binary search tree and sum its depths.

local function insert(node, key)
  while key ~= node.key do
    if key < node.key then
      if not node.left then node.left = { key = key, left = false, right = false } end
      node = node.left
    else
      if not node.right then node.right = { key = key, left = false, right = false } end
      node = node.right
    end
  end
end

local function depths(node, depth)
  if not node then return 0 end
  return depth + depths(node.left, depth + 1) + depths(node.right, depth + 1)
end

local seed, total = 11, 0
for _ = 1, N do
  local tree = { key = 50000, left = false, right = false }
  for _ = 1, 10000 do
    seed = seed * 48271 % 2147483647
    insert(tree, seed % 100000)
  end
  total = total + depths(tree, 1)
end
print(string.format("depths %d", total))
