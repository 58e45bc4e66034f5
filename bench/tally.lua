local N = 2000000
-- Library calls: count N detector hits by channel and by name in hash maps, then sort the counts.

local names = {}
for i = 1, 400 do names[i] = "station-" .. i * i end

local channels, stations, seed = {}, {}, 17
for _ = 1, N do
  seed = seed * 48271 % 2147483647
  local channel = seed % 20000 * 1009
  channels[channel] = (channels[channel] or 0) + 1
  local name = names[seed % 400 + 1]
  if stations[name] then
    stations[name] = math.max(stations[name], seed % 100003)
  else
    stations[name] = 0
  end
end

local counts, peaks = {}, 0
for _, count in pairs(channels) do counts[#counts + 1] = count end
table.sort(counts)
for _, peak in pairs(stations) do peaks = peaks + peak end
print(string.format("channels %d, median %d, most %d", #counts, counts[math.floor(#counts / 2)], counts[#counts]))
print(string.format("peaks %d", peaks))
