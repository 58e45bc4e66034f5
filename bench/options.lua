local N = 1500000
-- Optional arguments: N square roots by Newton's method, a third of them with options.

local function newton(x, options)
  local root = options and options.guess or 1.0
  local rounds = options and options.rounds or 4
  for _ = 1, rounds do root = (root + x / root) / 2 end
  return root
end

local total = 0.0
for i = 1, N do
  local x = i % 100 + 1
  if i % 3 == 0 then
    total = total + newton(x, { guess = x / 4, rounds = 6 })
  else
    total = total + newton(x)
  end
end
print(string.format("total %d", math.floor(total * 100)))
