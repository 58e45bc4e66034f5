#include "exporter/survey.hpp"

#include <map>
#include <set>
#include <unordered_map>

#include "beast/footprint.hpp"

namespace menagerie::exporter {
namespace {

constexpr std::size_t kMostTracked = 128;
constexpr std::size_t kMostThresholds = 400;

Range cellsOfSpan(beast::Span span) { return Range{span.first, std::int64_t{span.first} + span.count - 1} & Range{}; }

std::vector<Region> findRegions(const beast::Image& image) {
    std::vector<Region> spans;
    const auto addSpan = [&](const beast::Image::NamedSpan& named, int inputs, int outputs) {
        Range cells = cellsOfSpan(named.span);
        if (named.isList) spans.push_back({only(cells.low++), named.name + "_length", false, inputs, outputs});
        spans.push_back({cells, named.name, named.span.isArray || cells.count() > 1 || named.isList, inputs, outputs});
    };
    for (const beast::Port& port : image.ports) {
        const int inputs = port.behavior == beast::Behavior::Input ? 1 : 0;
        addSpan({port.name, port.span, port.isList}, inputs, 1 - inputs);
    }
    for (const auto& [first, named] : image.names) addSpan(named, 0, 0);
    std::erase_if(spans, [](const Region& span) { return span.cells.isEmpty(); });
    std::ranges::stable_sort(spans, {}, [](const Region& span) { return std::pair(span.cells.low, -span.cells.high); });

    std::vector<Region> regions;
    for (Region& span : spans) {
        if (regions.empty() || regions.back().cells.high < span.cells.low) {
            regions.push_back(span);
            continue;
        }
        Region& region = regions.back();
        region.cells = region.cells | span.cells;
        region.isArray = region.isArray || region.cells.count() > 1;
        region.inputs += span.inputs;
        region.outputs += span.outputs;
        if (region.name.empty()) region.name = span.name;
    }
    return regions;
}

std::vector<std::int32_t> mostMentioned(const std::unordered_map<std::int32_t, std::int64_t>& mentions) {
    std::vector<std::pair<std::int64_t, std::int32_t>> ranked;
    for (const auto& [index, count] : mentions) ranked.emplace_back(-count, index);
    std::ranges::sort(ranked);
    std::vector<std::int32_t> indices;
    for (std::size_t rank = 0; rank < std::min(ranked.size(), kMostTracked); ++rank) {
        indices.push_back(ranked[rank].second);
    }
    std::ranges::sort(indices);
    return indices;
}

}  // namespace

Survey::Survey(const beast::Image& image) : startsBlock(image.code.size()), regions(findRegions(image)) {
    std::set<std::int64_t> bounds{kLeast, kLeast + 1, kGreatest - 1, kGreatest};
    const auto addBound = [&](std::int64_t bound) {
        for (const std::int64_t near : {bound - 2, bound - 1, bound, bound + 1}) {
            if (bounds.size() < kMostThresholds && Range{}.has(near)) bounds.insert(near);
        }
    };
    addBound(0);
    for (const Region& region : regions) {
        if (!region.isArray) continue;
        for (const std::int64_t bound : {region.cells.low, region.cells.high, region.cells.count()}) addBound(bound);
    }

    std::unordered_map<std::int32_t, std::int64_t> mentions;
    std::set<std::int32_t> holders;
    std::vector<bool> seen(image.code.size());
    std::vector<std::int32_t> pending{0};
    while (!pending.empty()) {
        const std::int32_t address = pending.back();
        pending.pop_back();
        if (!beast::contains(image.code, address)) continue;
        if (seen[address]) {
            startsBlock[address] = true;
            continue;
        }
        seen[address] = true;
        beast::Instruction instruction;
        if (decode(image.code, address, instruction)) continue;
        for (const beast::Operand operand : beast::operatorOf(instruction.opcode).encoded) {
            if (isVariable(operand)) ++mentions[instruction.variable(operand).index];
            if (operand == beast::Operand::Constant) addBound(instruction.k);
        }
        const beast::Footprint footprint = footprintOf(instruction);
        if (footprint.target) pending.push_back(*footprint.target);
        if (footprint.jumps && !footprint.target) holders.insert(footprint.uses().back().variable.index);
        // Even what follows a jump may be reached, by the return from a subroutine.
        pending.push_back(instruction.next);
    }
    tracked = mostMentioned(mentions);
    jumpHolders.assign(holders.begin(), holders.end());
    thresholds.assign(bounds.begin(), bounds.end());
}

std::optional<std::size_t> Survey::regionOf(std::int64_t index) const {
    const auto found = std::ranges::lower_bound(regions, index, {}, [](const Region& it) { return it.cells.high; });
    if (found == regions.end() || !found->cells.has(index)) return std::nullopt;
    return found - regions.begin();
}

bool Survey::isUniform(Range cells) const {
    const auto found = std::ranges::lower_bound(regions, cells.low, {}, [](const Region& it) { return it.cells.high; });
    return found == regions.end() || found->cells.low > cells.high || found->cells.covers(cells);
}

Range cellsOf(const beast::Port& port) { return cellsOfSpan(port.span); }

Range itemsOf(const beast::Port& port) { return {cellsOf(port).low + (port.isList ? 1 : 0), cellsOf(port).high}; }

}  // namespace menagerie::exporter
