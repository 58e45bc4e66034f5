#include "yazoo/interp/calls.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "yazoo/interp/lists.hpp"
#include "yazoo/interp/names.hpp"
#include "yazoo/lower/analysis.hpp"
#include "yazoo/objects/code_values.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {
namespace {

/// Codes to be run one after another in the same object.
struct Sequence {
    Span self;
    const Type* type = nullptr;
    Cell* paths = nullptr;
    Word block = 0;
    std::uint32_t code = 0;
    std::uint32_t piece = 0;
    /// More may follow the last code.
    bool goesOn = false;
};

Sequence sequenceOf(const Span& self, Word block) { return {self, self.variable->type(), self.variable->paths, block}; }

/// Moves on to the first code from `code` on that has the block.
Block* nextBlock(const Sequence& sequence, std::uint32_t& code) {
    for (; code < sequence.type->codes.size(); ++code) {
        if (Block* const block = bracesOf(sequence.type->codes[code]).block(sequence.block)) return block;
    }
    return nullptr;
}

void checkDepth(const Machine& machine, const Frame& parent, const Frame* child, const Block& block) {
    if (parent.ip->op != Op::Call && parent.constructions >= kMostNestedConstructors) {
        fail(ErrorCode::RecursionDepthTooHigh,
             fmt::format("constructors are nested more than {} deep", machine.maxDepth));
    }
    if (!fitsStack(machine, child, block)) fail(ErrorCode::RecursionDepthTooHigh, "the stack of calls is full");
}

Frame* start(Machine& machine, Frame& parent, Sequence sequence) {
    Block* const block = nextBlock(sequence, sequence.code);
    if (block == nullptr) return nullptr;
    std::uint32_t later = sequence.code + 1;
    const bool isLast = !sequence.goesOn && nextBlock(sequence, later) == nullptr;
    Instruction& instruction = *parent.ip;
    Frame* const child = parent.next(parent.block());
    machine.top = &parent;
    checkDepth(machine, parent, child, *block);
    Recipe* const rest = isLast ? nullptr : makeRecipe(machine.space, sequence.type, sequence.paths, sequence.block);

    Scope* const path = pathOf(sequence.paths, sequence.code);
    if (!isReady(machine, *child, parent, *block, sequence.self, path))
        makeReady(machine, *child, parent, *block, sequence.self, path);
    startFrame(machine, *child, parent, *block);
    child->sequence = rest;
    child->code = sequence.code;
    child->piece = sequence.piece;
    if (instruction.op == Op::Call) {
        child->arguments = &parent.reg(instruction.c);
        ++child->calls;
    } else {
        ++child->constructions;
    }
    return child;
}

/// Whether all that a constructor does is to declare scalars that `shape` has already, as in `inner :: this`.
bool hasAllDeclared(const Shape& shape, Braces& braces) {
    const auto isThere = [&](const Node& sentence) {
        if (!declaresScalars(sentence)) return false;
        const Node* type = &sentence;
        while (!isScalarType(*type)) type = &type->operands[1];
        for (const Node* define = &sentence; define != type; define = &define->operands[1]) {
            const std::uint32_t position = shape.find(define->operands[0].immediate);
            if (position == kNoMember) return false;
            const Member& member = shape.member(position);
            if (!member.isPlain() || member.fixed != primitiveKindOf(*type) || member.restriction == nullptr)
                return false;
        }
        return true;
    };
    return !braces.script.context.traces && std::ranges::all_of(braces.sentencesOf(0), isThere);
}

/// Notes what the instruction runs, and whether that is the one block of a plain composite.
void remember(Instruction& instruction, const Value& target, Word number) {
    instruction.executed = true;
    if (target.kind == Kind::Composite && target.variable->shape == instruction.shape && instruction.callee != nullptr)
        return;
    instruction.shape = target.kind == Kind::Composite ? target.variable->shape : nullptr;
    instruction.callee = nullptr;
    instruction.flags &= ~Instruction::kRunsNothing;
    if (instruction.shape == nullptr || instruction.shape->isPrivate() || instruction.shape->type->codes.size() != 1)
        return;
    instruction.callee = bracesOf(instruction.shape->type->codes[0]).block(number);
    if (instruction.callee == nullptr ||
        (instruction.op == Op::Construct && hasAllDeclared(*instruction.shape, *instruction.callee->braces))) {
        instruction.flags |= Instruction::kRunsNothing;
    } else if (number == 1 && instruction.callee->frameBytes <= kSmallFrameBytes) {
        instruction.shape->type->body = instruction.callee;
    }
}

Frame* beginCall(Machine& machine, Frame& frame) {
    Instruction& instruction = *frame.ip;
    const Value function = readOperand(frame, instruction.a);
    requireCodes(function, 0);
    Sequence sequence = sequenceOf(dataOf(function, 0).span(), instruction.immediate);
    if (function.form == Form::Dressed) {
        sequence.type = function.recipe->type;
        sequence.paths = function.recipe->paths;
        if (function.recipe->block >= 0) sequence.block = function.recipe->block;
    }
    if (instruction.has(Instruction::kListIsBuilt)) {
        Value& head = frame.reg(instruction.c);
        head = asItem(machine.space, readOperand(frame, instruction.c), 1);
    }
    machine.countStep();
    if (frame.calls >= kMostNestedCalls) {
        fail(ErrorCode::RecursionDepthTooHigh, fmt::format("calls are nested more than {} deep", machine.maxDepth));
    }
    remember(instruction, function, instruction.immediate);
    if (const QuickCall* const quick = quickCallOf(instruction);
        quick != nullptr &&
        quick->function(quick->context, function.variable, function.offset, &frame.reg(instruction.b),
                        instruction.count, &frame.reg(instruction.result)) != 0) {
        instruction.note(frame.reg(instruction.result));
        return nullptr;
    }
    Frame* const child = start(machine, frame, sequence);
    if (child == nullptr) frame.reg(instruction.result) = Value::ofVoid();
    return child;
}

/// Constructs the pieces of a define's left side from `piece` on.
Frame* construct(Machine& machine, Frame& frame, std::uint32_t piece) {
    const Value& target = frame.reg(frame.ip->a);
    if (target.kind == Kind::Composite)
        return piece == 0 ? start(machine, frame, sequenceOf(target.span(), 0)) : nullptr;
    const std::optional<Place> place = placeToConstruct(target);
    for (; place && piece < place->pieceCount(); ++piece) {
        const Span self = place->piece(piece);
        if (self.variable == nullptr || self.variable->kind != Kind::Composite) continue;
        Sequence sequence = sequenceOf(self, 0);
        sequence.piece = piece;
        sequence.goesOn = piece + 1 < place->pieceCount();
        if (Frame* const child = start(machine, frame, sequence)) return child;
    }
    return nullptr;
}

/// Runs the blocks of a trap's argument from `block` on, in the caller's object.
Frame* runInCaller(Machine& machine, Frame& frame, std::uint32_t block) {
    const Value codes = readOperand(frame, frame.ip->a);
    requireCodes(codes, 0);
    const SourceType source = sourceTypeOf(machine.space, codes);
    std::size_t blocks = 0;
    for (Code* code : source.type->codes) blocks = std::max(blocks, bracesOf(code).blockCount());
    for (; block < blocks; ++block) {
        if (Frame* const child =
                start(machine, frame, {frame.span(), source.type, source.paths, block, 0, block, true}))
            return child;
    }
    return nullptr;
}

}  // namespace

[[gnu::noinline]] void makeReady(const Machine& machine, Frame& child, Frame& parent, Block& block, Span self,
                                 Scope* path) {
    child.parent = &parent;
    child.self = block.sampleSelf = self.variable;
    child.path = block.samplePath = path;
    child.instance = self.offset;
    child.count = self.count;
    if (std::exchange(parent.lastChild, &block) == &block && child.epoch == machine.space.epoch) {
        child.unbindNames();
    } else {
        child.prepare(block, machine.space.epoch);
    }
    if (block.entry.code == nullptr) bindKnownNames(child, block);
}

[[gnu::noinline]] Block* optionsBlock(Machine* machine, Frame* frame) noexcept try {
    const Value& head = *frame->arguments;
    if (head.form != Form::Arguments) return nullptr;
    const Frame& caller = ownerOf(*frame, head);
    Block* const block = caller.block().lists[caller.ip->hint].braces->block(1);
    if (block == nullptr || block->frameBytes > kSmallFrameBytes) return nullptr;
    static_cast<void>(scopeOf(*machine, caller));
    return block;
} catch (...) {
    return nullptr;
}

Frame* beginFrame(Machine& machine) {
    Frame& frame = *machine.top;
    Instruction& instruction = *frame.ip;
    if (instruction.op == Op::Call && !instruction.has(Instruction::kListIsBuilt)) {
        frame.reg(instruction.c).setTag(Form::Arguments, Kind::None, instruction.count, instruction.headFlags());
    }
    if (machine.signal.raised()) machine.poll();
    if (instruction.op == Op::Call) return beginCall(machine, frame);
    if (instruction.op == Op::RunInCaller) return runInCaller(machine, frame, 0);
    remember(instruction, frame.reg(instruction.a), 0);
    return construct(machine, frame, 0);
}

Frame* continueSequence(Machine& machine, bool returned) {
    Frame& ended = *machine.top;
    Frame& parent = *ended.parent;
    const Op op = parent.ip->op;
    if (returned && op == Op::Call) return nullptr;
    if (returned && op == Op::RunInCaller) fail(ErrorCode::ReturnFlag);
    const std::uint32_t piece = ended.piece;
    const Recipe& rest = *ended.sequence;
    if (ended.instance != Frame::kDeleted) {
        const Sequence sequence{ended.span(), rest.type, rest.paths, rest.block, ended.code + 1, piece, op != Op::Call};
        if (Frame* const next = start(machine, parent, sequence)) return next;
    }
    if (op == Op::Call) return nullptr;
    machine.top = &parent;
    Frame* const next =
        op == Op::Construct ? construct(machine, parent, piece + 1) : runInCaller(machine, parent, piece + 1);
    machine.top = &ended;
    return next;
}

}  // namespace menagerie::yazoo
