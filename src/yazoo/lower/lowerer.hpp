#pragma once

#include <memory>
#include <optional>
#include <span>

#include "yazoo/lower/block_writer.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {

/// Turns one block of verified bytecode into register form.
///
/// An expression yields an operand: a constant, a name, or a temporary. A name is not read until the instruction that
/// uses it, which saves most moves; where something with effects comes in between, it is read first.
class Lowerer {
public:
    Lowerer(Braces& braces, std::size_t number);

    std::unique_ptr<Block> lower();

private:
    using Mark = BlockWriter::Mark;

    enum class Want { Nothing, Value, Place };
    /// How an operand is going to be used.
    enum class Use { Reference, Number, Equality };

    /// The define for which a walk may make members.
    struct Making {
        const Node* define;
        bool isLast = true;
        bool onlyIndices = true;  ///< The steps after this one are all index steps.
    };

    // lower_flow.cpp
    void lowerSentences(const Node& braces, std::span<const Node> sentences, const Node* entry);
    void lowerSentence(const Node& sentence);
    Operand condition(const Node& node, bool negate);
    /// Returns the instruction, whose target is still to be set.
    std::uint32_t jumpIf(const Node& node, bool negate);
    Operand trap(const Node& node);
    void traceSentence(const Node& sentence);

    // lower_values.cpp
    Operand value(const Node& node);
    /// Puts a value into the next temporary.
    Operand pushValue(const Node& node);
    Operand moveToTemporary(Mark mark, Operand operand, const Node& node);
    /// Operand `index` of `reader`, made safe to use after what comes before the use.
    Operand hold(const Node& reader, std::uint32_t index, Use use, bool effectsFollow);
    Operand hold(const Node& reader, std::uint32_t index, const Node& operand, Use use, bool effectsFollow);
    Instruction& binary(Op op, const Node& node, Use use);
    Operand that(const Node& node);
    Operand place(const Node& node, std::optional<Making> making = std::nullopt);
    Operand step(const Node& node, std::optional<Making> making, Want want);
    Operand placeOfName(const Node& name, Search how, const Node* define);

    // lower_calls.cpp
    Operand call(const Node& node);
    Operand builtin(const Node& node);
    /// Pushes the items, and returns the number of the list.
    std::uint32_t pushItems(const Node& braces);
    Operand item(const Node& token);
    Operand makeList(const Node& braces);
    void listHidden(const Node& define);

    // lower_defines.cpp
    Operand define(const Node& node, Want want);
    Operand assign(const Node& node, Want want);
    bool assignToList(const Node& node);
    Operand hiddenDefine(const Node& node);
    Operand defineName(const Node& node, const Node& name, Want want);
    Operand relinkMember(const Node& node);
    Operand defineAnyPlace(const Node& node, Want want);
    Operand source(const Node& define);
    /// The general way, from `Define` to `FinishDefine`. Returns where a quick define can rejoin it.
    std::uint32_t applyDefine(const Node& node, Mark mark, Operand left, Operand right);
    void construct(const Node& define, Operand target);
    Operand finishPlace(Mark mark, Operand place, const Node& node, Want want);

    Braces& braces_;
    std::size_t number_;
    const LoweringContext& context_;
    BlockWriter out_;
    /// The left side of the nearest `=`, which may be a place.
    Operand that_ = kNoOperand;
    bool thatIsPlace_ = false;
    int trapDepth_ = 0;
    /// The list whose items are being lowered, which is the running object as far as hidden members go.
    std::optional<std::uint32_t> list_;
};

}  // namespace menagerie::yazoo
