#include "yazoo/lower/block_writer.hpp"

#include <algorithm>

namespace menagerie::yazoo {
namespace {

/// Keeps every operand's distance in bytes below the provisional ones.
constexpr std::size_t kMostOperands = std::size_t{1} << 23;

void checkSize(std::size_t operands) {
    if (operands >= kMostOperands) fail(ErrorCode::OutOfMemory, "one block of code has too many names or constants");
}

}  // namespace

BlockWriter::BlockWriter(Braces& braces, std::size_t number) {
    block_->braces = &braces;
    block_->number = number;
}

Operand BlockWriter::name(Word id) {
    checkSize(names_.size());
    const auto [entry, isNew] =
        names_.try_emplace(id, kNameBase + static_cast<Operand>(names_.size()) * kRegisterBytes);
    if (isNew) block_->names.push_back({id});
    return entry->second;
}

Operand BlockWriter::constant(const Value& value) {
    std::vector<Value>& image = block_->image;
    checkSize(image.size());
    const auto key = std::tuple(value.form, value.kind,
                                value.form == Form::Type ? std::bit_cast<std::int64_t>(value.type) : value.integer);
    const auto [entry, isNew] =
        constants_.try_emplace(key, kConstantBase + static_cast<Operand>(image.size()) * kRegisterBytes);
    if (isNew) image.push_back(value);
    return entry->second;
}

Operand BlockWriter::push() {
    mostTemporaries_ = std::max(mostTemporaries_, mark_.temporaries + 1);
    return temporary(mark_.temporaries++);
}

void BlockWriter::defer(Operand operand, bool asNumber, const Node& reader, std::uint32_t operandIndex) {
    block_->deferredReads.push_back({operand, asNumber, &reader, operandIndex, mark_.deferred});
    mark_.deferred = static_cast<std::int32_t>(block_->deferredReads.size()) - 1;
}

Instruction& BlockWriter::emit(Op op, const Node& node, Operand a, Operand b) {
    block_->origins.push_back({&node, sentence, nullptr, mark_.deferred});
    Instruction& instruction = block_->code.emplace_back();
    instruction.op = op;
    instruction.a = a;
    instruction.b = b;
    instruction.live = mark_.temporaries;
    instruction.block = block_.get();
    return instruction;
}

Instruction& BlockWriter::produce(Mark mark, Op op, const Node& node, Operand a, Operand b) {
    Instruction& instruction = emit(op, node, a, b);
    release(mark);
    instruction.result = push();
    return instruction;
}

void BlockWriter::setJump(std::uint32_t from, std::uint32_t to) {
    block_->code[from].jump = static_cast<std::int32_t>(to) - static_cast<std::int32_t>(from);
}

void BlockWriter::placeRegisters() {
    block_->firstConstant = temporary(mostTemporaries_);
    block_->firstName = block_->firstConstant + static_cast<Operand>(block_->image.size()) * kRegisterBytes;
    block_->image.resize(block_->image.size() + names_.size());
    block_->frameBytes = block_->firstName + static_cast<Operand>(names_.size()) * kRegisterBytes;
    const auto place = [&](Operand& operand) {
        if (operand >= kConstantBase)
            operand += isName(operand) ? block_->firstName - kNameBase : block_->firstConstant - kConstantBase;
    };
    for (Instruction& instruction : block_->code) {
        for (Operand* operand : {&instruction.result, &instruction.a, &instruction.b, &instruction.c}) place(*operand);
    }
    std::ranges::for_each(block_->operandLists, place);
    for (DeferredRead& read : block_->deferredReads) place(read.operand);
}

void BlockWriter::findLoops() {
    const LoweringContext& context = block_->braces->script.context;
    block_->entry = {nullptr, context.callsUntilHot, 0, here() - 1};
    std::unordered_map<std::uint32_t, std::uint32_t> loopAt;
    for (std::uint32_t index = 0; index < here(); ++index) {
        Instruction& instruction = block_->code[index];
        if (instruction.op != Op::Loop) continue;
        const std::uint32_t first = index + instruction.jump;
        const auto [entry, isNew] = loopAt.try_emplace(first, static_cast<std::uint32_t>(block_->loops.size()));
        if (isNew) block_->loops.push_back({nullptr, context.loopsUntilHot, first});
        instruction.hint = entry->second;
        block_->loops[instruction.hint].last = index;
    }
    for (Instruction& instruction : block_->code) {
        if (instruction.op == Op::Loop) instruction.loop = &block_->loops[instruction.hint];
    }
}

void BlockWriter::addShortcuts() {
    for (std::uint32_t index = 0; index + 1 < here(); ++index) {
        Instruction& instruction = block_->code[index];
        const Instruction& next = block_->code[index + 1];
        if (instruction.assigns)
            instruction.op = static_cast<Op>(static_cast<int>(instruction.op) + static_cast<int>(Op::AddInto));
        if (instruction.op != Op::AddInto || instruction.a != instruction.result || next.op != Op::Loop) continue;
        const Instruction* test = &next + next.jump;
        // `for (i :: slong)` defines its counter again before each test.
        const bool declares = test->op == Op::QuickDefine &&
                              static_cast<QuickKind>(test->detail) == QuickKind::DeclareScalar &&
                              test->a == instruction.a && test->seen == Kind::Slong;
        if (declares) test += test->jump;
        instruction.op = Op::AddThenLoop;
        instruction.immediate = (test - &instruction) * static_cast<Word>(sizeof(Instruction));
        instruction.count = declares ? Value::kLocal | Value::kRestricted : 0;
        instruction.loop = next.loop;
    }
}

std::unique_ptr<Block> BlockWriter::finish() {
    placeRegisters();
    findLoops();
    addShortcuts();
    block_->start = block_->code.data();
    block_->braces->script.context.chooseRoutines(*block_);
    return std::move(block_);
}

}  // namespace menagerie::yazoo
