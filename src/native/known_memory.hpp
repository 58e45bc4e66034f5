#pragma once

#include "native/function.hpp"

namespace menagerie::native {

/// The values that memory is known to hold, carried from block to block in `Function::treeOrder`.
///
/// Where paths disagree it adds phis, and where only a cold path or the end of a loop has lost a value it adds a load
/// there. Such a load cannot fault: either its address is always valid, or it was accessed on the way and no call
/// since could have freed it. The number of facts is capped, which keeps every operation within a constant time.
class KnownMemory {
public:
    using PlaceId = std::uint32_t;

    explicit KnownMemory(Function& function);

    /// Starts a block from the ends of its predecessors. `liveEdges` are indexes of those that have been left.
    void enter(BlockId block, std::span<const std::size_t> liveEdges);
    void leave(BlockId block);

    [[nodiscard]] PlaceId placeOf(const Instruction& access);
    /// The place of the result of `call` and of all equal calls, which lasts while what they read does.
    [[nodiscard]] PlaceId placeOfResult(ValueId call);
    /// The value at a place, or none.
    [[nodiscard]] ValueId find(PlaceId place);
    void remember(PlaceId place, ValueId value);
    /// Forgets whatever the place may overlap, then remembers.
    void store(PlaceId place, ValueId value);
    void forgetGroups(std::uint64_t groups);

private:
    struct Place {
        std::uint64_t groups = 0;
        std::int64_t part = AliasClass::kAnyPart;
        std::int64_t offset = 0;
        ValueId base = 0;  ///< None for a constant address.
        ValueId index = 0;
        Storage storage = Storage::I64;
        std::uint8_t scale = 1;
        bool isResult = false;
        bool anywhere = false;  ///< Only the alias class is known.

        bool operator==(const Place&) const = default;
        [[nodiscard]] bool mayOverlap(const Place& other) const;
    };

    struct Fact {
        PlaceId place;
        ValueId value;
        std::uint32_t lastUse;
    };

    /// How a fact stands at a join.
    struct Fate {
        bool lost = false;
        bool differs = false;
        bool changesInLoop = false;
    };

    [[nodiscard]] Place describe(const Instruction& access) const;
    [[nodiscard]] Place describeBefore(const Instruction& access, const Loop& loop) const;
    PlaceId intern(const Place& place);
    template <typename Predicate>
    void forgetIf(Predicate shouldForget);
    void setFacts(std::vector<Fact> facts);
    void compareEdges(BlockId block, std::span<const std::size_t> liveEdges);
    void foreseeLoop(const Loop& loop);
    void loseUnreadInLoop(const Loop& loop);
    void limitPhis();
    void addPhis(BlockId block, std::span<const std::size_t> liveEdges);
    ValueId reload(PlaceId place, BlockId block);

    Function& function_;
    IdTable placeIds_;
    std::vector<Place> places_;
    std::vector<bool> alwaysValid_;
    std::vector<std::uint32_t> factNumbers_;  ///< For each place, one more than its index in `facts_`, or zero.
    std::vector<Fact> facts_;
    std::vector<Fate> fates_;
    std::vector<ValueId> valuesOnEdges_;  ///< A row of facts for each live edge.
    std::vector<std::vector<Fact>> atEnd_;
    std::vector<std::uint8_t> waitingSuccessors_;
    std::vector<std::vector<Fact>> carried_;  ///< For each loop, the phis that wait for its back edges.
    std::uint32_t clock_ = 0;
};

}  // namespace menagerie::native
