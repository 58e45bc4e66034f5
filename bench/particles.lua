local N = 10000
-- An array of records with a method: N steps of a thousand balls bouncing in a box.

local gravity = -9.81

local Ball = {}
Ball.__index = Ball

function Ball:move(dt)
  self.vy = self.vy + gravity * dt
  self.x = self.x + self.vx * dt
  self.y = self.y + self.vy * dt
  if self.x < 0 or self.x > 10 then self.vx = -self.vx end
  if self.y < 0 then
    self.y = -self.y
    self.vy = -self.vy
    self.bounces = self.bounces + 1
  end
end

local balls = {}
for i = 1, 1000 do
  balls[i] = setmetatable({ x = i % 10 + 0.5, y = i % 7 + 1.0, vx = i % 5 - 2.0, vy = 0.0, bounces = 0 }, Ball)
end

for _ = 1, N do
  for i = 1, #balls do balls[i]:move(0.001) end
end

local total = 0
for i = 1, #balls do total = total + balls[i].bounces end
print(string.format("bounces %d", total))
