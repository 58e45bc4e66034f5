local N = 20000
-- Objects with inheritance: N passes over a mixed list of figures, growing each and summing the areas.

local Figure = {}
Figure.__index = Figure
function Figure:grow(amount) self.scale = self.scale + amount end

local function subclass()
  local class = setmetatable({}, Figure)
  class.__index = class
  return class
end

local Circle, Rectangle, Triangle = subclass(), subclass(), subclass()
function Circle:area() return math.pi * (self.radius * self.scale) ^ 2 end
function Rectangle:area() return self.width * self.height * self.scale * self.scale end
function Triangle:area() return self.base * self.height * self.scale * self.scale / 2 end

local figures = {}
for i = 1, 300 do
  if i % 3 == 0 then
    figures[i] = setmetatable({ scale = 1.0, radius = i / 100 }, Circle)
  elseif i % 3 == 1 then
    figures[i] = setmetatable({ scale = 1.0, width = i / 50, height = 2.0 }, Rectangle)
  else
    figures[i] = setmetatable({ scale = 1.0, base = 3.0, height = i / 25 }, Triangle)
  end
end

local total = 0.0
for _ = 1, N do
  for i = 1, #figures do
    figures[i]:grow(0.00001)
    total = total + figures[i]:area()
  end
end
print(string.format("area %d", math.floor(total)))
