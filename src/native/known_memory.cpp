#include "native/known_memory.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace menagerie::native {
namespace {

constexpr std::size_t kMostFacts = 128;
/// More phis than there are registers would only trade loads for spills.
constexpr std::size_t kMostPhis = 28;
/// Looking ahead through a loop is repeated for each loop around it.
constexpr std::uint32_t kTallestForeseenLoop = 6;

}  // namespace

bool KnownMemory::Place::mayOverlap(const Place& other) const {
    if (anywhere || other.anywhere || base != other.base || index != other.index || scale != other.scale)
        return partsMeet(part, other.part) && (groups & other.groups) != 0;
    // The offsets decide, whatever the classes: the bytes of a union belong to several in turn.
    const auto distance = static_cast<std::uint64_t>(other.offset) - static_cast<std::uint64_t>(offset);
    return distance < static_cast<std::uint64_t>(widthOf(storage)) ||
           -distance < static_cast<std::uint64_t>(widthOf(other.storage));
}

KnownMemory::KnownMemory(Function& function)
    : function_(function),
      places_(1),
      alwaysValid_(1),
      factNumbers_(1),
      atEnd_(function.blocks.size()),
      waitingSuccessors_(function.blocks.size()),
      carried_(function.loops.size()) {}

KnownMemory::Place KnownMemory::describe(const Instruction& access) const {
    const ValueId base = function_.resolve(access.operands[0]);
    const bool absolute = function_.isConstant(base);
    return {.groups = std::uint64_t{1} << access.group,
            .part = access.part,
            .offset = wrappingAdd(access.immediate, absolute ? function_[base].immediate : 0),
            .base = absolute ? 0 : base,
            .index = function_.resolve(access.operands[1]),
            .storage = access.storage,
            .scale = access.scale};
}

/// What can be said of an access in a loop that has not been walked yet.
KnownMemory::Place KnownMemory::describeBefore(const Instruction& access, const Loop& loop) const {
    Place place = describe(access);
    place.anywhere = loop.contains(function_[place.base].block) || loop.contains(function_[place.index].block);
    return place;
}

KnownMemory::PlaceId KnownMemory::intern(const Place& place) {
    const std::uint64_t hash =
        mixHash(mixHash(mixHash(place.groups, place.base), place.index), static_cast<std::uint64_t>(place.offset));
    PlaceId& id = placeIds_.slot(hash, [&](PlaceId other) { return places_[other] == place; });
    if (id == 0) {
        id = static_cast<PlaceId>(places_.size());
        places_.push_back(place);
        alwaysValid_.push_back(false);
        factNumbers_.push_back(0);
    }
    return id;
}

KnownMemory::PlaceId KnownMemory::placeOf(const Instruction& access) {
    const PlaceId id = intern(describe(access));
    if (access.alwaysValid) alwaysValid_[id] = true;
    return id;
}

KnownMemory::PlaceId KnownMemory::placeOfResult(ValueId call) {
    return intern(
        {.groups = function_.effectsOf(function_[call]).reads, .base = call, .isResult = true, .anywhere = true});
}

ValueId KnownMemory::find(PlaceId place) {
    if (factNumbers_[place] == 0) return 0;
    Fact& fact = facts_[factNumbers_[place] - 1];
    fact.lastUse = ++clock_;
    return fact.value;
}

template <typename Predicate>
void KnownMemory::forgetIf(Predicate shouldForget) {
    for (std::size_t index = facts_.size(); index-- > 0;) {
        const PlaceId place = facts_[index].place;
        if (!shouldForget(facts_[index])) continue;
        facts_[index] = facts_.back();
        factNumbers_[facts_[index].place] = static_cast<std::uint32_t>(index + 1);
        factNumbers_[place] = 0;
        facts_.pop_back();
    }
}

void KnownMemory::remember(PlaceId place, ValueId value) {
    if (facts_.size() == kMostFacts) {
        std::vector<Fact> byAge = facts_;
        const auto oldestKept = byAge.begin() + kMostFacts / 4;
        std::ranges::nth_element(byAge, oldestKept, {}, &Fact::lastUse);
        forgetIf([&](const Fact& fact) { return fact.lastUse <= oldestKept->lastUse; });
    }
    facts_.push_back({place, value, ++clock_});
    factNumbers_[place] = static_cast<std::uint32_t>(facts_.size());
}

void KnownMemory::store(PlaceId place, ValueId value) {
    const Place written = places_[place];
    forgetIf([&](const Fact& fact) { return written.mayOverlap(places_[fact.place]); });
    remember(place, value);
}

void KnownMemory::forgetGroups(std::uint64_t groups) {
    forgetIf([&](const Fact& fact) { return (places_[fact.place].groups & groups) != 0; });
}

void KnownMemory::setFacts(std::vector<Fact> facts) {
    for (const Fact& fact : facts_) factNumbers_[fact.place] = 0;
    facts_ = std::move(facts);
    for (std::uint32_t number = 0; const Fact& fact : facts_) factNumbers_[fact.place] = ++number;
}

ValueId KnownMemory::reload(PlaceId placeId, BlockId block) {
    const Place& place = places_[placeId];
    return function_.append(block,
                            {.op = Op::Load,
                             .type = typeIn(place.storage),
                             .operands = {place.base != 0 ? place.base : function_.integer(place.offset), place.index},
                             .immediate = place.base != 0 ? place.offset : 0,
                             .part = place.part,
                             .storage = place.storage,
                             .scale = place.scale,
                             .group = static_cast<std::uint8_t>(std::countr_zero(place.groups)),
                             .alwaysValid = alwaysValid_[placeId]});
}

void KnownMemory::enter(BlockId id, std::span<const std::size_t> liveEdges) {
    const Block& block = function_.blocks[id];
    const bool isHeader = function_.isLoopHeader(id);
    if (block.irreducible || liveEdges.empty() ||
        (isHeader && function_.loops[block.loop].height > kTallestForeseenLoop)) {
        setFacts({});
        return;
    }
    const auto hotEdge = std::ranges::find_if(
        liveEdges, [&](std::size_t edge) { return !function_.blocks[block.predecessors[edge]].cold; });
    const BlockId model = block.predecessors[hotEdge != liveEdges.end() ? *hotEdge : liveEdges.front()];
    if (liveEdges.size() == 1 && !isHeader) {
        setFacts(--waitingSuccessors_[model] == 0 ? std::move(atEnd_[model]) : atEnd_[model]);
        return;
    }
    setFacts(atEnd_[model]);
    fates_.assign(facts_.size(), {});
    compareEdges(id, liveEdges);
    if (isHeader) {
        foreseeLoop(function_.loops[block.loop]);
        loseUnreadInLoop(function_.loops[block.loop]);
    }
    limitPhis();
    addPhis(id, liveEdges);
}

void KnownMemory::compareEdges(BlockId id, std::span<const std::size_t> liveEdges) {
    const Block& block = function_.blocks[id];
    valuesOnEdges_.assign(liveEdges.size() * facts_.size(), 0);
    for (std::size_t row = 0; row < liveEdges.size(); ++row) {
        const BlockId predecessor = block.predecessors[liveEdges[row]];
        const std::span values = std::span(valuesOnEdges_).subspan(row * facts_.size(), facts_.size());
        for (const Fact& fact : std::exchange(atEnd_[predecessor], {})) {
            const std::uint32_t number = factNumbers_[fact.place];
            if (number == 0) continue;
            values[number - 1] = fact.value;
            facts_[number - 1].lastUse = std::max(facts_[number - 1].lastUse, fact.lastUse);
        }
        const bool worthReloading = function_.blocks[predecessor].cold && !block.cold && block.loop != kNoLoop;
        for (std::size_t index = 0; index < facts_.size(); ++index) {
            if (values[index] == facts_[index].value) continue;
            fates_[index].differs = true;
            if (values[index] == 0 && !(worthReloading && alwaysValid_[facts_[index].place])) fates_[index].lost = true;
        }
    }
}

void KnownMemory::foreseeLoop(const Loop& loop) {
    std::uint64_t hotWrites = 0;
    std::uint64_t coldWrites = 0;
    for (BlockId id = loop.header; id < loop.end && !facts_.empty(); ++id) {
        const bool colder = function_.blocks[id].cold && !function_.blocks[loop.header].cold;
        for (const ValueId value : function_.blocks[id].code) {
            const Instruction& instruction = function_[value];
            if (instruction.op == Op::Call)
                (colder ? coldWrites : hotWrites) |= function_.effectsOf(instruction).writes;
            if (instruction.op != Op::Store) continue;
            const Place written = describeBefore(instruction, loop);
            const ValueId stored = function_.resolve(instruction.operands[2]);
            for (std::size_t index = 0; index < facts_.size(); ++index) {
                const Place& place = places_[facts_[index].place];
                const bool repeats = stored == facts_[index].value && written == place && !fates_[index].differs;
                if (!repeats && written.mayOverlap(place)) fates_[index].changesInLoop = true;
            }
        }
    }
    for (std::size_t index = 0; index < facts_.size(); ++index) {
        const PlaceId place = facts_[index].place;
        if ((places_[place].groups & (hotWrites | coldWrites)) == 0) continue;
        // What the loop stores after its calls can still go round in a register.
        const bool isOverwritten = (places_[place].groups & hotWrites) != 0 && !fates_[index].changesInLoop;
        if (isOverwritten || !alwaysValid_[place]) fates_[index].lost = true;
        fates_[index].changesInLoop = true;
    }
}

/// A phi is no use to a loop that never loads its place.
void KnownMemory::loseUnreadInLoop(const Loop& loop) {
    std::vector<std::size_t> unread;
    for (std::size_t index = 0; index < facts_.size(); ++index)
        if (!fates_[index].lost && (fates_[index].differs || fates_[index].changesInLoop)) unread.push_back(index);
    for (BlockId id = loop.header; id < loop.end && !unread.empty(); ++id) {
        for (const ValueId value : function_.blocks[id].code) {
            if (function_[value].op != Op::Load) continue;
            const Place read = describeBefore(function_[value], loop);
            std::erase_if(unread, [&](std::size_t index) { return read.mayOverlap(places_[facts_[index].place]); });
        }
    }
    for (const std::size_t index : unread) fates_[index].lost = true;
}

void KnownMemory::limitPhis() {
    std::vector<std::size_t> wanted;
    for (std::size_t index = 0; index < facts_.size(); ++index) {
        Fate& fate = fates_[index];
        if (fate.lost || !(fate.differs || fate.changesInLoop)) continue;
        fate.lost = places_[facts_[index].place].isResult;
        if (!fate.lost) wanted.push_back(index);
    }
    if (wanted.size() <= kMostPhis) return;
    std::ranges::nth_element(wanted, wanted.begin() + kMostPhis, std::greater{},
                             [&](std::size_t index) { return facts_[index].lastUse; });
    for (const std::size_t index : std::span(wanted).subspan(kMostPhis)) fates_[index].lost = true;
}

void KnownMemory::addPhis(BlockId id, std::span<const std::size_t> liveEdges) {
    const Block& block = function_.blocks[id];
    for (std::size_t index = 0; index < facts_.size(); ++index) {
        Fact& fact = facts_[index];
        const Fate fate = fates_[index];
        if (fate.lost) fact.value = 0;
        if (fate.lost || !(fate.differs || fate.changesInLoop)) continue;
        const Storage storage = places_[fact.place].storage;
        fact.value = function_.addPhi(id, typeIn(storage));
        function_[fact.value].storage = storage;
        if (fate.changesInLoop) {
            carried_[block.loop].push_back(fact);
        } else {
            std::ranges::fill(function_.list(function_[fact.value]), fact.value);
        }
        for (std::size_t row = 0; row < liveEdges.size(); ++row) {
            ValueId input = valuesOnEdges_[row * facts_.size() + index];
            if (input == 0) input = reload(fact.place, block.predecessors[liveEdges[row]]);
            function_.list(function_[fact.value])[liveEdges[row]] = input;
        }
    }
    forgetIf([](const Fact& fact) { return fact.value == 0; });
}

void KnownMemory::leave(BlockId id) {
    const Block& block = function_.blocks[id];
    if (block.successors().empty()) return;
    if (const BlockId header = block.targets[0]; header <= id) {
        if (!function_.dominates(header, id)) return;
        const std::size_t edge = function_.blocks[header].indexOfPredecessor(id);
        for (const Fact& phi : carried_[function_.blocks[header].loop]) {
            const std::uint32_t number = factNumbers_[phi.place];
            const ValueId input = number != 0 ? facts_[number - 1].value : reload(phi.place, id);
            function_.list(function_[phi.value])[edge] = input;
        }
        return;
    }
    atEnd_[id] = facts_;
    waitingSuccessors_[id] = static_cast<std::uint8_t>(block.successors().size());
}

}  // namespace menagerie::native
