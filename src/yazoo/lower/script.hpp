#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "yazoo/bytecode/loaded_script.hpp"
#include "yazoo/lower/block.hpp"
#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// What all the scripts of one runtime are lowered against.
struct LoweringContext {
    ObjectSpace& space;
    std::array<Variable*, kRegisterCount> registers{};
    /// Whether to list the void hidden members that calls leave behind. Only reflection can see them.
    bool listsHidden = false;
    bool traces = false;
    /// The passes after which a block or a loop is compiled.
    std::int32_t callsUntilHot = INT32_MAX;
    std::int32_t loopsUntilHot = INT32_MAX;
    Word scriptCount = 0;
    /// Gives the instructions of a new block their routines.
    void (*chooseRoutines)(Block&) = nullptr;
};

class NativeFunction;
class Script;

/// A pair of braces, or a whole script. Each block is lowered when it first runs.
class Braces : public Code {
public:
    Braces(Script& ownScript, const Node& ownNode, const Braces* parent);

    [[nodiscard]] std::size_t blockCount() const { return blocks_.size(); }
    /// Null if there is no such block, or it is empty.
    Block* block(Word number) {
        if (static_cast<std::size_t>(number) >= blocks_.size()) return nullptr;
        return blocks_[number].lowered || blocks_[number].sentences.empty() ? blocks_[number].lowered.get()
                                                                            : lower(number);
    }
    [[nodiscard]] std::span<const Node> sentencesOf(std::size_t number) const { return blocks_[number].sentences; }
    /// The type that has this as its only code.
    const Type* type();
    /// Where its first sentence is in the script, in words.
    [[nodiscard]] std::uint32_t firstWord() const { return enclosing == nullptr ? 0 : node.word + 1; }

    void trace(Tracer& tracer) const;
    void forgetUnmarked() const;

    Script& script;
    const Node& node;

private:
    struct Part {
        std::span<const Node> sentences;
        std::unique_ptr<Block> lowered;
    };

    Block* lower(std::size_t number);

    std::vector<Part> blocks_;
    const Type* type_ = nullptr;
};

[[nodiscard]] inline Braces& bracesOf(Code* code) { return *static_cast<Braces*>(code); }

/// Verified bytecode that a runtime has taken in.
class Script final : public Descriptor {
public:
    Script(LoweringContext& loweringContext, LoadedScript loadedScript);

    Braces& whole() { return braces(loaded.code.script, nullptr); }
    Braces& braces(const Node& node, const Braces* enclosing);

    void trace(Tracer& tracer) const override;
    [[nodiscard]] std::size_t footprint() const override;
    void forgetUnmarked() const override;

    LoweringContext& context;
    const LoadedScript loaded;
    const Word id;
    /// The runtime made it for its own use, so messages point at its caller.
    bool isInternal = false;
    /// If set, this runs in place of the script's block 1.
    std::shared_ptr<NativeFunction> native;
    void (*traceNative)(const NativeFunction&, Tracer&) = nullptr;
    /// The sentences whose warning has been shown.
    std::unordered_set<const Node*> warned;

private:
    std::unordered_map<const Node*, std::unique_ptr<Braces>> braces_;
};

}  // namespace menagerie::yazoo
