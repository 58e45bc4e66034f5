#include "yazoo/lower/script.hpp"

#include "support/thread_stack.hpp"
#include "yazoo/lower/analysis.hpp"
#include "yazoo/lower/lowerer.hpp"
#include "yazoo/objects/script_error.hpp"
#include "yazoo/objects/tracer.hpp"

namespace menagerie::yazoo {

Braces::Braces(Script& ownScript, const Node& ownNode, const Braces* parent)
    : Code{&ownScript, parent}, script(ownScript), node(ownNode) {
    std::span<const Node> rest = node.operands;
    for (;;) {
        const auto marker = std::ranges::find(rest, Opcode::CodeMarker, &Node::opcode);
        blocks_.push_back({{rest.begin(), marker}, nullptr});
        if (marker == rest.end()) break;
        rest = {marker + 1, rest.end()};
    }
}

Block* Braces::lower(std::size_t number) {
    if (!NestingRoom().holds(node.levels))
        fail(ErrorCode::RecursionDepthTooHigh, "the code is nested too deeply for what is left of the thread's stack");
    blocks_[number].lowered = Lowerer(*this, number).lower();
    return blocks_[number].lowered.get();
}

const Type* Braces::type() {
    Code* const code = this;
    if (type_ == nullptr) type_ = script.context.space.types.composite({&code, 1});
    return type_;
}

void Braces::trace(Tracer& tracer) const {
    tracer.mark(type_);
    for (const Part& part : blocks_) {
        if (part.lowered) part.lowered->trace(tracer);
    }
}

void Braces::forgetUnmarked() const {
    for (const Part& part : blocks_) {
        Block* const block = part.lowered.get();
        if (block == nullptr || block->sampleSelf == nullptr) continue;
        if (!Heap::isMarked(block->sampleSelf) ||
            (block->samplePath != nullptr && !Heap::isMarked(block->samplePath))) {
            block->sampleSelf = nullptr;
        }
    }
}

Script::Script(LoweringContext& loweringContext, LoadedScript loadedScript)
    : context(loweringContext), loaded(std::move(loadedScript)), id(++context.scriptCount) {
    // A script that could load another turns this on from the start, so it is never turned on too late.
    context.listsHidden = context.listsHidden || canSeeHiddenMembers(loaded.code.script);
}

Braces& Script::braces(const Node& node, const Braces* enclosing) {
    auto found = braces_.find(&node);
    if (found == braces_.end()) found = braces_.emplace(&node, std::make_unique<Braces>(*this, node, enclosing)).first;
    return *found->second;
}

void Script::trace(Tracer& tracer) const {
    for (const auto& [node, braces] : braces_) braces->trace(tracer);
    if (native) traceNative(*native, tracer);
}

void Script::forgetUnmarked() const {
    for (const auto& [node, braces] : braces_) braces->forgetUnmarked();
}

std::size_t Script::footprint() const {
    constexpr std::size_t kBytesPerWord = 64;  // With its share of the tree and of the register form.
    return sizeof(Script) + sizeof(Block) + loaded.code.words.size() * kBytesPerWord;
}

}  // namespace menagerie::yazoo
